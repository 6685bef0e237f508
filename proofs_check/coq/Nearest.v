(** * The nearest point of the convex hull of finitely many points

    It is constructed by induction on their number, with no appeal to compactness or choice. *)

From Exactrec Require Export Vectors.

Section Cone.
  Context {n : nat}.

  (** The combination of the [a i] with the weights w >= 0 is the nearest such point to x. *)
  Definition nearest_in_cone m (a : nat -> point n) x w :=
    (forall i, (i < m)%nat -> 0 <= w i) /\
    (forall i, (i < m)%nat -> (x ⊖ combination m w a) · a i <= 0) /\
    (x ⊖ combination m w a) · combination m w a = 0.

  Definition across (e y : point n) := y ⊖ (y · e / sq e) ⊙ e.

  Lemma combination_across e m w a : sq e <> 0 ->
    combination m w (fun i => across e (a i)) = across e (combination m w a).
  Proof. intro. induction m as [|m IH]; cbn; [|rewrite IH]; unfold across; linear; now field. Qed.

  (** Either the answer for the first m generators is one for all; or else the last generator has
      positive weight, and the others' weights solve the problem in its orthogonal complement. *)
  Lemma cone_projection m : forall a x, {w | nearest_in_cone m a x w}.
  Proof.
    induction m as [|m IH]; intros a x.
    { exists (fun _ => 0). repeat split; try lia. apply dot_origin_r. }
    destruct (IH a x) as (w & w_nonneg & w_obtuse & w_normal).
    remember (combination m w a) as p eqn:p_is. remember (a m) as e eqn:e_is.
    destruct (Rle_lt_dec ((x ⊖ p) · e) 0) as [obtuse | acute].
    { exists (extended w m 0). unfold nearest_in_cone.
      rewrite combination_extended, <- p_is, <- e_is.
      replace (p ⊕ 0 ⊙ e) with p by linear. repeat split; [| apply below_next; now subst e | easy].
      apply below_next; intros; [rewrite extended_before | rewrite extended_last]; auto; lra. }
    assert (long : sq e <> 0) by (intro; rewrite (sq_zero e), dot_origin_r in acute; lra).
    destruct (IH (fun i => across e (a i)) (across e x)) as (k & k_nonneg & k_obtuse & k_normal).
    rewrite combination_across in k_obtuse, k_normal by easy.
    remember (combination m k a) as q eqn:q_is.
    remember ((x ⊖ q) · e / sq e) as t eqn:t_is. remember (x ⊖ (q ⊕ t ⊙ e)) as r eqn:r_is.
    assert (gap : across e x ⊖ across e q = r)
      by (rewrite r_is, t_is; unfold across; linear; now field).
    assert (normal : r · e = 0) by (rewrite r_is, t_is; expand; now field).
    assert (unmoved : forall y, r · across e y = r · y).
    { intro. unfold across. rewrite dot_add_r, !dot_scale_r, normal. lra. }
    rewrite gap in k_obtuse, k_normal. rewrite unmoved in k_normal.
    assert (r_obtuse : forall i, (i < m)%nat -> r · a i <= 0) by (intros; rewrite <- unmoved; auto).
    assert (forward : 0 <= t * (x ⊖ p) · e).
    { generalize (combination_le m k a _ 0 k_nonneg w_obtuse) (sq_nonneg (q ⊕ t ⊙ e ⊖ p)) w_normal
        (combination_le m w a _ 0 w_nonneg r_obtuse) k_normal (f_equal (Rmult t) normal).
      rewrite <- p_is, <- q_is, r_is. expand. lra. }
    exists (extended k m t). unfold nearest_in_cone.
    rewrite combination_extended, <- q_is, <- e_is, <- r_is. repeat split.
    - apply below_next; intros; [rewrite extended_before; auto | rewrite extended_last; nra].
    - apply below_next; [easy | rewrite <- e_is; lra].
    - rewrite dot_add_r, dot_scale_r, normal. lra.
  Qed.
End Cone.

Section Hull.
  Context {n : nat} (m : nat) (p : nat -> point n).

  (** Lemma 6.1's test: seen from the mean with the weights w, no point makes an acute
      angle with x. *)
  Definition obtuse x w := convex_weights m w /\
    forall j, (j < m)%nat -> (x ⊖ combination m w p) · (p j ⊖ combination m w p) <= 0.

  Definition lift (t : R) (y : point n) : point (S n) := (t, y).

  Lemma dot_lift s t y z : lift s y · lift t z = s * t + y · z.
  Proof. easy. Qed.

  Lemma combination_lift k w x : combination k w (fun i => lift 1 (p i ⊖ x)) =
    lift (sum k w) (combination k w p ⊖ sum k w ⊙ x).
  Proof.
    induction k as [|k IH]; cbn [combination sum]; [|rewrite IH]; unfold lift, origin;
      cbn; fold (@origin n); f_equal; try lra; linear.
  Qed.

  (** Project (1, 0) on the cone over the points (1, p i - x), and scale the weights to sum 1. *)
  Theorem obtuse_exists x : (0 < m)%nat -> {w | obtuse x w}.
  Proof.
    intro some.
    destruct (cone_projection m (fun i => lift 1 (p i ⊖ x)) (lift 1 origin))
      as (w & nonneg & blunt & normal).
    rewrite combination_lift in blunt, normal. remember (sum m w) as s eqn:s_is.
    remember (combination m w p ⊖ s ⊙ x) as d eqn:d_is.
    assert (gap : forall t y, (lift 1 origin ⊖ lift s d) · lift t y = (1 - s) * t - d · y).
    { intros. rewrite dot_add_l, dot_scale_l, !dot_lift, dot_origin_l. lra. }
    rewrite gap in normal.
    assert (positive : 0 < s).
    { destruct (sum_nonneg m w nonneg) as [? | zero]; [lra|]. specialize (blunt O some).
      rewrite gap, (sq_zero d), dot_origin_l in blunt; nra. }
    exists (fun i => / s * w i + 0 * w i). repeat split.
    - intros i ?%nonneg. apply Rinv_0_lt_compat in positive. nra.
    - rewrite sum_linear, <- s_is. field. lra.
    - intros j small. specialize (blunt j small). rewrite gap in blunt.
      replace (combination m _ p) with (x ⊕ / s ⊙ d)
        by (rewrite combination_linear, d_is; linear; field; lra).
      replace (_ · _) with (/ s * (/ s * sq d - d · (p j ⊖ x))) by (expand; lra).
      replace (/ s * sq d) with (1 - s) by (replace (sq d) with ((1 - s) * s) by lra; field; lra).
      apply Rinv_0_lt_compat in positive. nra.
  Qed.

  Lemma obtuse_to_hull x w w' : obtuse x w -> convex_weights m w' ->
    (x ⊖ combination m w p) · (combination m w' p ⊖ combination m w p) <= 0.
  Proof.
    intros [_ blunt] [nonneg total]. remember (combination m w p) as y.
    enough (bound : (x ⊖ y) · combination m w' p <= (x ⊖ y) · y * sum m w').
    { revert bound. rewrite total. expand. lra. }
    apply combination_le; [easy|]. intros j small. generalize (blunt j small). expand. lra.
  Qed.

  Definition nearest x w := convex_weights m w /\
    forall w', convex_weights m w' -> sq (x ⊖ combination m w p) <= sq (x ⊖ combination m w' p).

  Lemma obtuse_nearest x w : obtuse x w -> nearest x w.
  Proof.
    intro blunt. split; [apply blunt|]. intros w' weights.
    generalize (obtuse_to_hull x w w' blunt weights)
      (sq_nonneg (combination m w p ⊖ combination m w' p)). expand. lra.
  Qed.

  Lemma nearest_unique x w w' :
    obtuse x w -> nearest x w' -> combination m w' p = combination m w p.
  Proof.
    intros blunt [weights least]. apply eq_of_distance.
    generalize (obtuse_to_hull x w w' blunt weights) (least w (proj1 blunt)). expand. lra.
  Qed.

  Theorem lemma_6_1 x w : (0 < m)%nat -> nearest x w <-> obtuse x w.
  Proof.
    intro some. split; [|apply obtuse_nearest]. intro near.
    destruct (obtuse_exists x some) as [w' blunt]. split; [apply near|].
    rewrite (nearest_unique x w' w blunt near). apply blunt.
  Qed.

  (** The angle is right wherever there is weight, since the weighted angles add up to 0. *)
  Lemma right_angle_on_face x w j : obtuse x w -> (j < m)%nat -> 0 < w j ->
    (x ⊖ combination m w p) · p j = (x ⊖ combination m w p) · combination m w p.
  Proof.
    intros [[nonneg total] blunt] small positive. remember (combination m w p) as y eqn:y_is.
    remember (x ⊖ y) as r.
    assert (slack : forall i, (i < m)%nat -> 0 <= r · y + (-1 ⊙ r) · p i).
    { intros i ?%blunt. revert H. expand. lra. }
    pose proof (term_le_sum m (fun i => w i * (r · y + (-1 ⊙ r) · p i)) j) as term.
    rewrite affine_mean, total, <- y_is in term.
    lapply term; [|intros; apply Rmult_le_pos; auto]. intro bound.
    generalize (bound small) (slack j small). expand. nra.
  Qed.
End Hull.
