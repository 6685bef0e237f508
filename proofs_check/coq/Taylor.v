(** * Taylor's bound on a convex set, and its converse *)

From Exactrec Require Export Vectors.

(** Within [0, 1], so from one side at its ends. The library's theorems need both sides. *)
Definition derivative_within (F F' : R -> R) :=
  forall t eps, 0 <= t <= 1 -> 0 < eps -> exists delta, 0 < delta /\
    forall s, 0 <= s <= 1 -> Rabs (s - t) < delta ->
      Rabs (F s - F t - F' t * (s - t)) <= eps * Rabs (s - t).

Ltac absolute := unfold Rabs; repeat destruct Rcase_abs; intros; nra.

(** The last t with F t <= F 0 + eps t is 1. *)
Lemma falling_function F F' :
  derivative_within F F' -> (forall t, 0 <= t <= 1 -> F' t <= 0) -> F 1 <= F 0.
Proof.
  intros derivative falling. apply le_epsilon. intros eps positive.
  set (good t := 0 <= t <= 1 /\ F t <= F 0 + eps * t).
  assert (start : good 0) by (unfold good; lra).
  destruct (completeness good) as (last & above & least); [now exists 1; intros t [] | eauto |].
  assert (inside : 0 <= last <= 1) by (split; [now apply above | now apply least; intros t []]).
  destruct (derivative last eps inside positive) as (delta & ? & near).
  specialize (falling last inside).
  assert (reached : F last <= F 0 + eps * last).
  { apply Rnot_lt_le. intro missed.
    enough (last <= last - delta) by lra. apply least. intros t good_t.
    pose proof (above t good_t). destruct good_t as [range low].
    apply Rnot_lt_le. intro close.
    assert (step : Rabs (t - last) < delta) by absolute.
    generalize (near t range step). absolute. }
  set (next := Rmin 1 (last + delta / 2)).
  assert (range : last <= next <= 1 /\ next < last + delta /\ (next <= last -> last = 1)).
  { unfold next, Rmin. destruct Rle_dec; lra. }
  assert (good_next : good next).
  { split; [lra|]. assert (step : Rabs (next - last) < delta) by absolute.
    generalize (near next ltac:(lra) step). absolute. }
  apply above in good_next. replace last with 1 in reached; lra.
Qed.

Section Class.
  Context {n : nat} (P : point n -> Prop).
  Implicit Types x y : point n.

  Lemma class_scaled L f g s :
    in_class L P f g -> in_class (Rabs s * L) P (fun x => s * f x) (fun x => s ⊙ g x).
  Proof.
    intros [gradient lipschitz]. pose proof (Rabs_pos s). split.
    - intros x eps Px positive.
      set (share := eps / (Rabs s + 1)).
      assert (whole : share * (Rabs s + 1) = eps) by (unfold share; field; lra).
      destruct (gradient x share Px) as (delta & ? & near); [nra|].
      exists delta. split; [easy|]. intros y Py close. specialize (near y Py close).
      rewrite dot_scale_l, <- !Rmult_minus_distr_l, Rabs_mult, <- whole.
      pose proof (Rabs_pos (f y - f x - g x · (y ⊖ x))). nra.
    - intros x y Px Py. specialize (lipschitz x y Px Py).
      replace (s ⊙ g x ⊖ s ⊙ g y) with (s ⊙ (g x ⊖ g y)) by linear. rewrite norm_scale. nra.
  Qed.

  Lemma class_restricted L f g : in_class L everywhere f g -> in_class L P f g.
  Proof.
    intros [gradient lipschitz]. split; [|now intros; apply lipschitz].
    intros x eps _ positive. destruct (gradient x eps I positive) as (delta & ? & near).
    exists delta. split; [easy|]. intros y _. now apply near.
  Qed.

  Lemma derivative_on_segment f g x h :
    gradient_on P f g -> (forall t, 0 <= t <= 1 -> P (x ⊕ t ⊙ h)) ->
    derivative_within (fun t => f (x ⊕ t ⊙ h)) (fun t => g (x ⊕ t ⊙ h) · h).
  Proof.
    intros gradient segment t eps range positive. pose proof (norm_nonneg h).
    set (share := / (norm h + 1)).
    assert (0 < share) by (apply Rinv_0_lt_compat; lra).
    assert (short : share * norm h <= 1).
    { assert (share * (norm h + 1) = 1) by (unfold share; field; lra). lra. }
    destruct (gradient _ (eps * share) (segment t range)) as (delta & ? & near); [nra|].
    exists (delta * share). split; [nra|]. intros s inside close.
    specialize (near _ (segment s inside)). pose proof (Rabs_pos (s - t)).
    replace (x ⊕ s ⊙ h ⊖ (x ⊕ t ⊙ h)) with ((s - t) ⊙ h) in near by linear.
    rewrite norm_scale, dot_scale_r, (Rmult_comm (s - t)) in near.
    eapply Rle_trans; [apply near|].
    - apply (Rmult_lt_reg_l share); nra.
    - assert (0 <= eps * Rabs (s - t)) by nra. nra.
  Qed.

  Lemma derivative_less_quadratic F F' a q : derivative_within F F' ->
    derivative_within (fun t => F t - a * t - q * t * t) (fun t => F' t - a - 2 * q * t).
  Proof.
    intros derivative t eps range positive. pose proof (Rabs_pos q).
    destruct (derivative t (eps / 2) range) as (delta & ? & near); [lra|].
    set (small := eps / 2 / (Rabs q + 1)).
    assert (whole : small * (Rabs q + 1) = eps / 2) by (unfold small; field; lra).
    exists (Rmin delta small). split; [apply Rmin_pos; nra|].
    intros s inside [close tiny]%Rmin_Rgt. specialize (near s inside close).
    replace (_ - _ - _ * (s - t))
      with (F s - F t - F' t * (s - t) + - q * (s - t) * (s - t)) by lra.
    eapply Rle_trans; [apply Rabs_triang|]. rewrite !Rabs_mult, Rabs_Ropp.
    pose proof (Rabs_pos (s - t)). assert (Rabs q * Rabs (s - t) <= eps / 2) by nra. nra.
  Qed.

  Lemma taylor_above L f g x y : convex P -> in_class L P f g -> P x -> P y ->
    f y - f x - g x · (y ⊖ x) <= L * sq (y ⊖ x) / 2.
  Proof.
    intros P_convex [gradient lipschitz] Px Py. remember (y ⊖ x) as h eqn:step.
    assert (segment : forall t, 0 <= t <= 1 -> P (x ⊕ t ⊙ h)) by (subst h; auto).
    pose proof (derivative_on_segment f g x h gradient segment) as derivative.
    apply (derivative_less_quadratic _ _ (g x · h) (L * sq h / 2)), falling_function in derivative.
    - replace (x ⊕ 1 ⊙ h) with y in derivative by (subst h; linear).
      replace (x ⊕ 0 ⊙ h) with x in derivative by linear. lra.
    - intros t range. specialize (lipschitz _ x (segment t range) Px).
      replace (x ⊕ t ⊙ h ⊖ x) with (t ⊙ h) in lipschitz by linear.
      rewrite norm_scale, Rabs_pos_eq in lipschitz by lra.
      pose proof (cauchy_schwarz (g (x ⊕ t ⊙ h) ⊖ g x) h) as slope.
      rewrite dot_add_l, dot_scale_l in slope. rewrite <- (norm_squared h).
      pose proof (norm_nonneg h). nra.
  Qed.

  Theorem taylor_bound L f g x y : convex P -> in_class L P f g -> P x -> P y ->
    Rabs (f y - f x - g x · (y ⊖ x)) <= L * sq (y ⊖ x) / 2.
  Proof.
    intros P_convex class Px Py.
    pose proof (taylor_above _ _ _ x y P_convex class Px Py).
    pose proof (taylor_above _ _ _ x y P_convex (class_scaled _ _ _ (-1) class) Px Py) as below.
    cbv beta in below. rewrite dot_scale_l, Rabs_left in below by lra. apply Rabs_le. lra.
  Qed.

  Lemma gradient_of_bound f g :
    (forall x y, Rabs (f y - f x - g x · (y ⊖ x)) <= sq (y ⊖ x) / 2) -> gradient_on P f g.
  Proof.
    intros bound x eps _ positive. exists eps. split; [easy|]. intros y _ close.
    specialize (bound x y). rewrite <- (norm_squared (y ⊖ x)) in bound.
    pose proof (norm_nonneg (y ⊖ x)). nra.
  Qed.
End Class.
