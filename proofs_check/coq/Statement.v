(** * What is proved

    Every definition and final statement is here. No proof need be read: General.v says in a few
    lines that all are proved, and Certificate.v of which simplex [certified] holds. The numbers
    are those of S. V. Borodachov, arXiv:2212.11070. The paper has L = 1 and n + 1 vertices in
    R^n; here both are free. *)

From Coq Require Export QArith Qreals Reals List.
Export ListNotations.
Open Scope R_scope.

(** ** The space R^n. A point of the plane is (x1, (x2, tt)). *)

Fixpoint point (n : nat) : Type := match n with O => unit | S n => R * point n end.

Fixpoint point_of n (l : list R) : point n :=
  match n with O => tt | S n => (hd 0 l, point_of n (tl l)) end.
Fixpoint add {n} : point n -> point n -> point n :=
  match n with O => fun _ _ => tt | S n => fun x y => (fst x + fst y, add (snd x) (snd y)) end.
Fixpoint scale {n} (t : R) : point n -> point n :=
  match n with O => fun _ => tt | S n => fun x => (t * fst x, scale t (snd x)) end.
Fixpoint dot {n} : point n -> point n -> R :=
  match n with O => fun _ _ => 0 | S n => fun x y => fst x * fst y + dot (snd x) (snd y) end.
Definition origin {n} : point n := point_of n [].
Definition norm {n} (x : point n) := sqrt (dot x x).

Notation "x ⊕ y" := (add x y) (at level 50, left associativity).
Notation "t ⊙ x" := (scale t x) (at level 39, no associativity).
Notation "x ⊖ y" := (add x (scale (-1) y)) (at level 50, left associativity).
Notation "x · y" := (dot x y) (at level 39, no associativity).
Notation sq x := (dot x x).

(** The sums of [a i], and of [w i ⊙ p i], over i < m. *)
Fixpoint sum m (a : nat -> R) := match m with O => 0 | S m => sum m a + a m end.
Fixpoint combination {n} m (w : nat -> R) (p : nat -> point n) : point n :=
  match m with O => origin | S m => combination m w p ⊕ w m ⊙ p m end.
Definition convex_weights m w := (forall i, (i < m)%nat -> 0 <= w i) /\ sum m w = 1.

Definition everywhere {n} (x : point n) := True.
Definition convex {n} (P : point n -> Prop) :=
  forall x y t, P x -> P y -> 0 <= t <= 1 -> P (x ⊕ t ⊙ (y ⊖ x)).

(** ** The class: within P, f has the gradient g, and g is L-Lipschitz. *)

Definition gradient_on {n} (P : point n -> Prop) (f : point n -> R) (g : point n -> point n) :=
  forall x eps, P x -> 0 < eps -> exists delta, 0 < delta /\
    forall y, P y -> norm (y ⊖ x) < delta ->
      Rabs (f y - f x - g x · (y ⊖ x)) <= eps * norm (y ⊖ x).

Definition in_class {n} L (P : point n -> Prop) f g :=
  gradient_on P f g /\ forall x y, P x -> P y -> norm (g x ⊖ g y) <= L * norm (x ⊖ y).

Section Simplex.
  (** The vertices are [v i], for i < m. *)
  Context {n : nat} (m : nat) (v : nat -> point n).

  (** ** The problem. A method is any function of the values and gradients at the vertices. *)

  Definition data (f : point n -> R) (g : point n -> point n) :=
    map (fun i => (f (v i), g (v i))) (seq 0 m).
  Definition method := list (R * point n) -> R.

  Definition errors L P x (M : method) (e : R) :=
    exists f g, in_class L P f g /\ e = Rabs (f x - M (data f g)).

  (** At x the worst error of M is e, and no method has a smaller one. *)
  Definition optimal L P x M e :=
    is_lub (errors L P x M) e /\ forall M' e', is_upper_bound (errors L P x M') e' -> e <= e'.

  (** The method that takes the mean, with the weights w, of the tangent planes at the points q. *)
  Definition tangents (w : nat -> R) (q : nat -> point n) : method := fun given =>
    sum m (fun i => let (f, g) := nth i given (0, origin) in w i * (f + g · (q i ⊖ v i))).

  (** ** The geometry *)

  Definition independent := (0 < m)%nat /\
    forall w, sum m w = 0 -> combination m w v = origin -> forall i, (i < m)%nat -> w i = 0.
  Definition affine_hull x := exists w, sum m w = 1 /\ x = combination m w v.
  Definition simplex x := exists w, convex_weights m w /\ x = combination m w v.

  Section Spline.
    (** c is to be the circumcenter, and [b x] the weights of the point of U nearest to x. *)
    Context (c : point n) (b : point n -> nat -> R).

    Definition u i := / 2 ⊙ (c ⊕ v i).
    Definition phi x := combination m (b x) u.

    Definition setting :=
      independent /\
      (affine_hull c /\ forall i, (i < m)%nat -> sq (v i ⊖ c) = sq (v O ⊖ c)) /\
      forall x, convex_weights m (b x) /\
        forall w, convex_weights m w -> sq (x ⊖ phi x) <= sq (x ⊖ combination m w u).

    Definition E x := sq (v O ⊖ c) / 4 + sq (x ⊖ phi x) - sq (x ⊖ c) / 2.
    Definition grad_E x := x ⊕ c ⊖ 2 ⊙ phi x.
    Definition key_point x i := x ⊖ phi x ⊕ u i.
    Definition p_f x : method := tangents (b x) (key_point x).

    (** Definition 3.1 *)
    Definition admissible P := convex P /\ (forall i, (i < m)%nat -> P (v i)) /\
      forall x i, P x -> (i < m)%nat -> 0 < b x i -> P (key_point x i).
  End Spline.
End Simplex.

(** ** The theorems, for every simplex with real vertices *)

Definition the_setting_exists := forall n m (v : nat -> point n),
  independent m v -> exists c b, setting m v c b.

Definition the_setting_is_unique := forall n m (v : nat -> point n) c b c' b',
  setting m v c b -> setting m v c' b' -> c = c' /\ forall x i, (i < m)%nat -> b x i = b' x i.

Definition theorem_4_1 := forall n m (v : nat -> point n) c b L P x,
  setting m v c b -> 0 <= L -> admissible m v c b P -> P x ->
  optimal m v L P x (p_f m v c b x) (L * E m v c b x).

Definition theorem_4_3 := forall n m (v : nat -> point n) c b,
  setting m v c b ->
  in_class 1 everywhere (E m v c b) (grad_E m v c b) /\
  forall i, (i < m)%nat -> E m v c b (v i) = 0 /\ grad_E m v c b (v i) = origin.

Definition corollary_4_4 := forall n m (v : nat -> point n) c b L P x,
  setting m v c b -> 0 <= L -> admissible m v c b P -> P x ->
  is_lub (fun value => exists f g, in_class L P f g /\ value = f x /\
            forall i, (i < m)%nat -> f (v i) = 0 /\ g (v i) = origin)
         (L * E m v c b x).

(** They are not empty: the class holds |x|^2/2 but not |x|^2, and one optimal error is 5/4. *)
Definition examples :=
  (forall n, in_class 1 everywhere (fun x : point n => sq x / 2) (fun x => x)) /\
  (forall n g, ~ in_class 1 everywhere (fun x : point (S n) => sq x) g) /\
  let v i := point_of 2 (nth i [[0; 0]; [4; 0]; [1; 3]] []) in
  let x := point_of 2 [2; 1] in
  exists c b, setting 3 v c b /\ E 3 v c b x = 5 / 4 /\
    optimal 3 v 1 everywhere x (p_f 3 v c b x) (5 / 4).

(** ** A certificate. Its rows of rationals act on (1, x). *)

Definition rational n (a : list Q) : point n := point_of n (map Q2R a).
Definition affine {n} (a : list Q) (x : point n) := Q2R (hd 0%Q a) + rational n (tl a) · x.
Definition affine_map {n} rows (x : point n) := point_of n (map (fun a => affine a x) rows).
Definition quadratic {n} rows (x : point n) := affine (hd [] rows) x + affine_map (tl rows) x · x.

Definition over (d : positive) := map (map (fun a : Z => a # d)).

Record cell := {
  face : list nat;
  inequalities : list (list Q);
  projection : list (list Q);
  error : list (list Q);
  recovery : list (list Q) }.

Inductive domain := Space | Simplex | Polyhedron (rows : list (list Q)).

Section Certificate.
  Context (n : nat) (vertices : list (list Q)).
  Let m := length vertices.
  Let v i := rational n (nth i vertices []).

  Definition in_face C i := existsb (Nat.eqb i) (face C).
  Definition row C i := nth i (inequalities C) [].
  Definition in_cell C (x : point n) := forall i, (i < m)%nat ->
    if in_face C i then 0 < affine (row C i) x else 0 <= affine (row C i) x.

  (** The cell's piece of p_f. *)
  Definition piece C x : method :=
    tangents m v (fun i => if in_face C i then affine (row C i) x else 0)
                 (fun i => / 2 ⊙ (affine_map (recovery C) x ⊕ v i)).

  Definition region D : point n -> Prop :=
    match D with
    | Space => everywhere
    | Simplex => simplex m v
    | Polyhedron rows => fun x => affine_hull m v x /\ forall a, In a rows -> 0 <= affine a x
    end.

  (** The cells cover R^n, and on each its polynomials are the true phi, E and p_f. Each of the
      domains is admissible, so at its points that piece of p_f is optimal, with L times that
      piece of E as its error. *)
  Definition certified (cells : list cell) (domains : list domain) := exists c b,
    setting m v c b /\
    (forall x, exists C, In C cells /\ in_cell C x) /\
    (forall C x, In C cells -> in_cell C x ->
       affine_map (projection C) x = phi m v c b x /\
       quadratic (error C) x = E m v c b x /\
       forall given, piece C x given = p_f m v c b x given) /\
    forall D, In D domains ->
      admissible m v c b (region D) /\
      forall L C x, 0 <= L -> In C cells -> in_cell C x -> region D x ->
        optimal m v L (region D) x (piece C x) (L * quadratic (error C) x).
End Certificate.
