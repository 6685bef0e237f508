(** * The error function E and the method p_f: Theorems 4.3 and 4.1, and Corollary 4.4 *)

From Exactrec Require Export Taylor Nearest Circumcenter.

Lemma nth_map_seq {A} (F :
  nat -> A) m i default : (i < m)%nat -> nth i (map F (seq 0 m)) default = F i.
Proof.
  intro. rewrite (nth_indep _ _ (F O)) by now rewrite map_length, seq_length.
  now rewrite map_nth, seq_nth.
Qed.

Section Spline.
  Context {n m : nat} {v : nat -> point n} {c b} (T : setting m v c b).
  Local Notation u := (u v c).
  Local Notation phi := (phi m v c b).
  Local Notation E := (E m v c b).
  Local Notation grad_E := (grad_E m v c b).
  Local Notation key_point := (key_point m v c b).
  Local Notation p_f := (p_f m v c b).

  Lemma sphere i : (i < m)%nat -> sq (v i ⊖ c) = sq (v O ⊖ c).
  Proof. apply T. Qed.

  Lemma weights_obtuse x : obtuse m u x (b x).
  Proof. apply lemma_6_1; apply T. Qed.

  Lemma phi_of_obtuse x w : obtuse m u x w -> phi x = combination m w u.
  Proof. intro blunt. apply (nearest_unique m u x w (b x) blunt), T. Qed.

  Lemma phi_monotone x y : (x ⊖ phi x) · (phi y ⊖ phi x) <= 0.
  Proof. apply obtuse_to_hull; apply weights_obtuse. Qed.

  (** ** Theorem 4.3 *)

  Lemma E_taylor x y : Rabs (E y - E x - grad_E x · (y ⊖ x)) <= sq (y ⊖ x) / 2.
  Proof.
    apply Rabs_le. unfold Statement.E, Statement.grad_E.
    generalize (phi_monotone x y) (phi_monotone y x)
      (sq_nonneg (phi y ⊖ phi x)) (sq_nonneg (y ⊖ x ⊖ (phi y ⊖ phi x))).
    expand. lra.
  Qed.

  Lemma grad_E_lipschitz x y : sq (grad_E x ⊖ grad_E y) <= sq (x ⊖ y).
  Proof.
    unfold Statement.grad_E. generalize (phi_monotone x y) (phi_monotone y x). expand. lra.
  Qed.

  Lemma E_in_class : in_class 1 everywhere E grad_E.
  Proof.
    split; [apply gradient_of_bound, E_taylor|]. intros x y _ _.
    rewrite Rmult_1_l. apply sqrt_le_1_alt, grad_E_lipschitz.
  Qed.

  Lemma phi_at_vertex i : (i < m)%nat -> phi (v i) = u i.
  Proof.
    intro small. rewrite <- (combination_delta m i u small). apply phi_of_obtuse.
    split; [now apply delta_convex|]. rewrite combination_delta by easy. intros j other.
    generalize (sphere i small) (sphere j other) (sq_nonneg (v i ⊖ v j)).
    unfold Statement.u. expand. lra.
  Qed.

  Lemma E_zero_data i : (i < m)%nat -> E (v i) = 0 /\ grad_E (v i) = origin.
  Proof.
    intro small. unfold Statement.E, Statement.grad_E.
    rewrite phi_at_vertex, <- (sphere i) by easy. unfold Statement.u. split; [expand; lra | linear].
  Qed.

  (** ** The upper bound *)

  (** Taylor's two remainders at a key point add up to E, but for a term whose mean is 0. *)
  Lemma remainders x i : (i < m)%nat ->
    (sq (key_point x i ⊖ x) + sq (key_point x i ⊖ v i)) / 2 = E x + (c ⊖ x) · (u i ⊖ phi x).
  Proof.
    intro small. unfold Statement.E. rewrite <- (sphere i small).
    unfold Statement.key_point, Statement.u. expand. lra.
  Qed.

  Definition tangent (f : point n -> R) g x i := f (v i) + g (v i) · (key_point x i ⊖ v i).

  Lemma p_f_of_data f g x : p_f x (data m v f g) = sum m (fun i => b x i * tangent f g x i).
  Proof. apply sum_ext. intros i small. unfold data. now rewrite nth_map_seq. Qed.

  Context (L : R) (P : point n -> Prop) (domain : admissible m v c b P).

  Lemma error_above f g x : in_class L P f g -> P x -> f x - p_f x (data m v f g) <= L * E x.
  Proof.
    intros class Px. destruct domain as (P_convex & vertices & keys).
    destruct (weights_obtuse x) as [[nonneg total] _].
    remember (g x ⊕ L ⊙ (x ⊖ c)) as z eqn:z_is.
    enough (mean : (f x - L * E x - z · phi x) * sum m (b x) + z · phi x <= p_f x (data m v f g))
      by (rewrite total in mean; lra).
    rewrite p_f_of_data. apply mean_le; [easy|]. intros i small positive.
    specialize (keys x i Px small positive).
    pose proof (taylor_bound P L f g x _ P_convex class Px keys) as from_x.
    pose proof (taylor_bound P L f g _ _ P_convex class (vertices i small) keys) as from_vertex.
    pose proof (f_equal (Rmult L) (remainders x i small)) as both.
    assert (slope : z · u i - z · phi x = g x · (key_point x i ⊖ x) - L * (c ⊖ x) · (u i ⊖ phi x)).
    { rewrite z_is. unfold Statement.key_point. expand. lra. }
    unfold tangent. revert from_x from_vertex. unfold Rabs. repeat destruct Rcase_abs; lra.
  Qed.

  Lemma upper_bound f g x : in_class L P f g -> P x -> Rabs (f x - p_f x (data m v f g)) <= L * E x.
  Proof.
    intros class Px. pose proof (error_above f g x class Px) as above.
    apply (class_scaled _ _ _ _ (-1)) in class. replace (Rabs (-1) * L) with L in class by absolute.
    pose proof (error_above _ _ x class Px) as below. rewrite p_f_of_data in *.
    rewrite (sum_ext m _ (fun i => -1 * (b x i * tangent f g x i))), sum_scale in below.
    - apply Rabs_le. lra.
    - intros. unfold tangent. rewrite dot_scale_l. lra.
  Qed.

  (** ** The lower bound: L E and -L E are in the class, and have the same data *)

  Context (nonneg : 0 <= L).

  Lemma multiple_in_class s : Rabs s = L -> in_class L P (fun x => s * E x) (fun x => s ⊙ grad_E x).
  Proof.
    intros <-. rewrite <- (Rmult_1_r (Rabs s)). apply class_scaled, class_restricted, E_in_class.
  Qed.

  Lemma multiple_zero_data s i : (i < m)%nat -> s * E (v i) = 0 /\ s ⊙ grad_E (v i) = origin.
  Proof. intros [-> ->]%E_zero_data. split; [lra | linear]. Qed.

  Definition zero_data : list (R * point n) := map (fun _ => (0, origin)) (seq 0 m).

  Lemma data_zero f g :
    (forall i, (i < m)%nat -> f (v i) = 0 /\ g (v i) = origin) -> data m v f g = zero_data.
  Proof.
    intro zero. apply map_ext_in. intros i [_ small]%in_seq. now destruct (zero i small) as [-> ->].
  Qed.

  Lemma lower_bound x M e : is_upper_bound (errors m v L P x M) e -> L * E x <= e.
  Proof.
    intro bound.
    assert (both : forall s, Rabs s = L -> Rabs (s * E x - M zero_data) <= e).
    { intros s class%multiple_in_class. apply bound. eexists _, _. split; [exact class|].
      now rewrite data_zero by apply multiple_zero_data. }
    generalize (both L ltac:(absolute)) (both (- L) ltac:(absolute)). absolute.
  Qed.

  Theorem p_f_optimal x : P x -> optimal m v L P x (p_f x) (L * E x).
  Proof.
    intro Px. repeat split; [|apply lower_bound..].
    intros e (f & g & class & ->). now apply upper_bound.
  Qed.

  Theorem E_extremal x : P x ->
    is_lub (fun value => exists f g, in_class L P f g /\ value = f x /\
              forall i, (i < m)%nat -> f (v i) = 0 /\ g (v i) = origin) (L * E x).
  Proof.
    intro Px. split.
    - intros value (f & g & class & -> & zero). generalize (error_above f g x class Px).
      rewrite p_f_of_data, sum_zero; [lra|]. intros i small. unfold tangent.
      destruct (zero i small) as [-> ->]. rewrite dot_origin_l. lra.
    - intros e bound. apply bound. eexists _, _.
      split; [apply (multiple_in_class L); absolute|]. split; [easy | apply multiple_zero_data].
  Qed.
End Spline.

Lemma everywhere_admissible {n} m (v : nat -> point n) c b : admissible m v c b everywhere.
Proof. now repeat split. Qed.

(** For a given circumcenter. *)
Lemma weights_exist {n} m (v : nat -> point n) c :
  independent m v -> circumcenter v m c -> exists b, setting m v c b.
Proof.
  intros free center. exists (fun x => proj1_sig (obtuse_exists m (u v c) x (proj1 free))).
  split; [easy|]. split; [easy|]. intro x. apply obtuse_nearest, proj2_sig.
Qed.
