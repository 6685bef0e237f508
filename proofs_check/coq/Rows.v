(** * Arithmetic on rows of rationals, and what it means

    A row that is too short counts as filled with zeros. Fractions are never reduced, which
    would cost more than all else; but zeros are skipped, and equal denominators are kept. *)

From Coq Require Export Bool.
From Exactrec Require Export Vectors.

Definition null (a : Q) := Z.eqb (Qnum a) 0.
Definition qplus a b :=
  if null a then b else if null b then a
  else if Pos.eqb (Qden a) (Qden b) then (Qnum a + Qnum b) # Qden a else Qplus a b.
Definition qtimes a b := if null a || null b then 0%Q else Qmult a b.
Definition nonnegative (a : Q) := Z.leb 0 (Qnum a).

(** The same number over the denominator d, if that can be done. *)
Definition rescaled d a :=
  let b := (Qnum a * Zpos d / Zpos (Qden a)) # d in if Qeq_bool b a then b else a.

Fixpoint plus (a b : list Q) :=
  match a, b with s :: a, t :: b => qplus s t :: plus a b | [], _ => b | _, [] => a end.
Definition times t (a : list Q) := if null t then [] else map (qtimes t) a.
Definition minus a b := plus a (map Qopp b).
Definition equal a b := forallb null (minus a b).
Fixpoint total m (rows : nat -> list Q) :=
  match m with O => [] | S m => plus (total m rows) (rows m) end.
Definition entry i (a : list Q) := nth i a 0%Q.
Definition mix m w (rows : list (list Q)) := total m (fun i => times (entry i w) (nth i rows [])).
Fixpoint inner n (a b : list Q) :=
  match n with O => 0%Q | S n => qplus (qtimes (hd 0%Q a) (hd 0%Q b)) (inner n (tl a) (tl b)) end.
Definition value n a p := qplus (hd 0%Q a) (inner n (tl a) p).
Definition unit_row r := repeat 0%Q r ++ [1%Q].
Definition all m (test : nat -> bool) := forallb test (seq 0 m).

Lemma all_true m test : all m test = true -> forall i, (i < m)%nat -> test i = true.
Proof. unfold all. rewrite forallb_forall. intros passed i ?. apply passed, in_seq. lia. Qed.

(** ** Numbers *)

Lemma Q2R_0 : Q2R 0 = 0.
Proof. unfold Q2R. cbn. lra. Qed.

Lemma null_true a : null a = true -> Q2R a = 0.
Proof. intros zero%Z.eqb_eq. unfold Q2R. rewrite zero. lra. Qed.

Lemma nonnegative_true a : nonnegative a = true -> 0 <= Q2R a.
Proof. intros ?%Z.leb_le. rewrite <- Q2R_0. apply Qle_Rle. unfold Qle. cbn. lia. Qed.

Lemma nonnegative_false a : nonnegative a = false -> Q2R a < 0.
Proof. intros ?%Z.leb_gt. rewrite <- Q2R_0. apply Qlt_Rlt. unfold Qlt. cbn. lia. Qed.

Lemma Q2R_qplus a b : Q2R (qplus a b) = Q2R a + Q2R b.
Proof.
  unfold qplus. destruct (null a) eqn:A; [rewrite (null_true a A); lra|].
  destruct (null b) eqn:B; [rewrite (null_true b B); lra|].
  destruct (Pos.eqb_spec (Qden a) (Qden b)) as [same|]; [|apply Q2R_plus].
  unfold Q2R. cbn. rewrite plus_IZR, same. lra.
Qed.

Lemma Q2R_qtimes a b : Q2R (qtimes a b) = Q2R a * Q2R b.
Proof.
  unfold qtimes. destruct (null a || null b) eqn:zero; [|apply Q2R_mult].
  apply orb_prop in zero as [->%null_true | ->%null_true]; rewrite Q2R_0; lra.
Qed.

Lemma Q2R_rescaled d a : Q2R (rescaled d a) = Q2R a.
Proof. unfold rescaled. destruct Qeq_bool eqn:same; [now apply Qeq_eqR, Qeq_bool_eq | easy]. Qed.

(** Turns the arithmetic of rationals in the goal, and each literal, into that of reals. *)
Ltac numbers :=
  repeat (rewrite Q2R_qplus || rewrite Q2R_qtimes || rewrite Q2R_opp);
  repeat match goal with
  | |- context [Q2R (?p # ?q)] => change (Q2R (p # q)) with (IZR p * / IZR (Zpos q))
  end.

(** ** Rows as points *)

Lemma rational_S n a : rational (S n) a = (Q2R (hd 0%Q a), rational n (tl a)).
Proof. destruct a; [cbn; now rewrite Q2R_0 | easy]. Qed.

Lemma rational_nil n : rational n [] = origin.
Proof. easy. Qed.

Lemma rational_map n F s : (forall t, Q2R (F t) = s * Q2R t) ->
  forall a, rational n (map F a) = s ⊙ rational n a.
Proof.
  intro scaling. induction n as [|n IH]; [easy|]. intros [|t a]; cbn [map].
  - rewrite rational_nil. linear.
  - rewrite !rational_S. cbn. now rewrite scaling, IH.
Qed.

Lemma rational_plus n : forall a b, rational n (plus a b) = rational n a ⊕ rational n b.
Proof.
  induction n as [|n IH]; [easy|].
  intros [|s a] [|t b]; cbn [plus]; try (rewrite rational_nil; linear).
  rewrite !rational_S. cbn. now rewrite Q2R_qplus, IH.
Qed.

Lemma rational_times n t a : rational n (times t a) = Q2R t ⊙ rational n a.
Proof.
  unfold times. destruct (null t) eqn:zero; [|apply rational_map, Q2R_qtimes].
  rewrite (null_true t zero), rational_nil. linear.
Qed.

Lemma rational_minus n a b : rational n (minus a b) = rational n a ⊖ rational n b.
Proof.
  unfold minus. rewrite rational_plus, (rational_map n _ (-1)); [easy|]. intro. numbers. lra.
Qed.

Lemma rational_null n : forall a, forallb null a = true -> rational n a = origin.
Proof.
  induction n as [|n IH]; [easy|]. intros [|t a]; [easy|]. intros [zero rest]%andb_prop.
  rewrite rational_S. cbn. now rewrite null_true, IH.
Qed.

Lemma rational_equal n a b : equal a b = true -> rational n a = rational n b.
Proof.
  intros zero%(rational_null n). rewrite rational_minus in zero.
  apply eq_of_distance. rewrite zero, dot_origin_l. lra.
Qed.

Lemma Q2R_inner n : forall a b, Q2R (inner n a b) = rational n a · rational n b.
Proof.
  induction n as [|n IH]; intros; [apply Q2R_0|].
  rewrite !rational_S. cbn. now rewrite Q2R_qplus, Q2R_qtimes, IH.
Qed.

Lemma rational_mix n m w rows : rational n (mix m w rows) =
  combination m (fun i => Q2R (entry i w)) (fun i => rational n (nth i rows [])).
Proof.
  unfold mix. induction m as [|m IH]; [easy|]. cbn [total combination].
  now rewrite rational_plus, rational_times, IH.
Qed.

(** ** Coordinates, as products with the axes *)

Definition axis n r := rational n (unit_row r).

Lemma axis_first n (x : point (S n)) : x · axis (S n) 0 = fst x.
Proof.
  unfold axis. rewrite rational_S. cbn. fold (@origin n). rewrite dot_origin_r. numbers. lra.
Qed.

Lemma axis_next n r (x : point (S n)) : x · axis (S n) (S r) = snd x · axis n r.
Proof.
  unfold axis, unit_row. rewrite rational_S. cbn [dot repeat app hd tl fst snd]. numbers. lra.
Qed.

Lemma coordinate_of n : forall r l, (r < n)%nat -> point_of n l · axis n r = nth r l 0.
Proof.
  induction n as [|n IH]; [lia|]. intros [|r] l ?; [rewrite axis_first; now destruct l|].
  rewrite axis_next. cbn [point_of snd]. rewrite IH by lia. now destruct l, r.
Qed.

Lemma dot_by_coordinates n : forall x y : point n,
  x · y = sum n (fun r => x · axis n r * y · axis n r).
Proof.
  induction n as [|n IH]; [easy|]. intros x y. rewrite sum_first, !axis_first.
  change (x · y) with (fst x * fst y + snd x · snd y). f_equal. rewrite IH. apply sum_ext. intros.
  now rewrite !axis_next.
Qed.

Lemma eq_of_coordinates {n} (x y : point n) :
  (forall r, (r < n)%nat -> x · axis n r = y · axis n r) -> x = y.
Proof.
  intro same. apply eq_of_products. intro z.
  rewrite (dot_by_coordinates n x), (dot_by_coordinates n y).
  apply sum_ext. intros. now rewrite same.
Qed.

Lemma coordinate_rational n a r : (r < n)%nat -> rational n a · axis n r = Q2R (entry r a).
Proof. intro. unfold rational. now rewrite coordinate_of, <- Q2R_0, map_nth. Qed.

(** ** Rows as affine functions *)

Section Affine.
  Context {n : nat} (x : point n).

  Lemma affine_lifted a : affine a x = rational (S n) a · ((1, x) : point (S n)).
  Proof. rewrite rational_S. unfold affine. cbn. lra. Qed.

  Lemma affine_nil : affine [] x = 0.
  Proof. now rewrite affine_lifted, rational_nil, dot_origin_l. Qed.

  Lemma affine_cons t a : affine (t :: a) x = Q2R t + rational n a · x.
  Proof. easy. Qed.

  Lemma affine_constant t : affine [t] x = Q2R t.
  Proof. rewrite affine_cons, rational_nil, dot_origin_l. lra. Qed.

  Lemma affine_plus a b : affine (plus a b) x = affine a x + affine b x.
  Proof. now rewrite !affine_lifted, rational_plus, dot_add_l. Qed.

  Lemma affine_times t a : affine (times t a) x = Q2R t * affine a x.
  Proof. now rewrite !affine_lifted, rational_times, dot_scale_l. Qed.

  Lemma affine_minus a b : affine (minus a b) x = affine a x - affine b x.
  Proof. rewrite !affine_lifted, rational_minus, dot_add_l, dot_scale_l. lra. Qed.

  Lemma affine_equal a b : equal a b = true -> affine a x = affine b x.
  Proof. intro same. now rewrite !affine_lifted, (rational_equal _ a b same). Qed.

  Lemma affine_total m rows : affine (total m rows) x = sum m (fun i => affine (rows i) x).
  Proof.
    induction m as [|m IH]; cbn [total sum]; [apply affine_nil | now rewrite affine_plus, IH].
  Qed.

  Lemma affine_mix m w rows :
    affine (mix m w rows) x = sum m (fun i => Q2R (entry i w) * affine (nth i rows []) x).
  Proof. unfold mix. rewrite affine_total. apply sum_ext. intros. apply affine_times. Qed.

  Lemma coordinate_affine_map rows r :
    (r < n)%nat -> affine_map rows x · axis n r = affine (nth r rows []) x.
  Proof.
    intro. unfold affine_map. rewrite coordinate_of, <- affine_nil by easy.
    apply (map_nth (fun a => affine a x)).
  Qed.

  Lemma affine_along w rows : affine (mix n w rows) x = rational n w · affine_map rows x.
  Proof.
    rewrite affine_mix, dot_by_coordinates. apply sum_ext. intros.
    now rewrite coordinate_rational, coordinate_affine_map.
  Qed.
End Affine.

Lemma Q2R_value n a p : Q2R (value n a p) = affine a (rational n p).
Proof. unfold value. now rewrite Q2R_qplus, Q2R_inner. Qed.

Lemma affine_combination {n} a m w (p : nat -> point n) : sum m w = 1 ->
  affine a (combination m w p) = sum m (fun i => w i * affine a (p i)).
Proof. intro total. unfold affine. rewrite affine_mean, total. lra. Qed.

(** Moves [affine] inside the arithmetic of rows. *)
Ltac rows :=
  repeat (rewrite affine_plus || rewrite affine_minus || rewrite affine_times
          || rewrite affine_constant || rewrite affine_cons || rewrite affine_along
          || rewrite affine_nil || rewrite rational_times);
  numbers.
