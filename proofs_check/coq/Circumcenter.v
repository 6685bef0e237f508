(** * Affinely independent vertices have unique weights, and one circumcenter *)

From Exactrec Require Export Vectors.

Section Vertices.
  Context {n : nat} (v : nat -> point n).

  Lemma weights_unique m w w' : independent m v ->
    sum m w = sum m w' -> combination m w v = combination m w' v ->
    forall i, (i < m)%nat -> w i = w' i.
  Proof.
    intros [_ free] totals points i small.
    enough (1 * w i + -1 * w' i = 0) by lra.
    apply (free (fun i => 1 * w i + -1 * w' i)); [rewrite sum_linear; lra | | easy].
    rewrite combination_linear, points. linear.
  Qed.

  Lemma independent_fewer m : (0 < m)%nat -> independent (S m) v -> independent m v.
  Proof.
    intros some [_ free]. split; [easy|]. intros w total zero i small.
    rewrite <- (extended_before w m 0) by easy. apply free; [rewrite sum_extended; lra | | lia].
    rewrite combination_extended, zero. linear.
  Qed.

  Lemma vertex_in_hull m i : (i < m)%nat -> affine_hull m v (v i).
  Proof.
    intro. exists (delta i). split; [now apply delta_convex | now rewrite combination_delta].
  Qed.

  Lemma hull_grows m x : affine_hull m v x -> affine_hull (S m) v x.
  Proof.
    intros (w & total & ->). exists (extended w m 0).
    rewrite sum_extended, combination_extended. split; [lra | linear].
  Qed.

  Lemma hull_moves m x y z t :
    affine_hull m v x -> affine_hull m v y -> affine_hull m v z
      -> affine_hull m v (x ⊕ t ⊙ (y ⊖ z)).
  Proof.
    intros (wx & X & ->) (wy & Y & ->) (wz & Z & ->).
    exists (fun i => 1 * wx i + t * (1 * wy i + -1 * wz i)).
    rewrite !sum_linear, !combination_linear, X, Y, Z. split; [lra | linear].
  Qed.

  (** d is orthogonal to the hull of the first m vertices. *)
  Definition normal m d := forall i, (i < m)%nat -> d · v i = d · v O.

  Lemma normal_on_hull m d x : normal m d -> affine_hull m v x -> d · x = d · v O.
  Proof.
    intros level (w & total & ->). rewrite (combination_level m w v d (d · v O)), total; auto. lra.
  Qed.

  (** Gram and Schmidt: move along the height of each new vertex. *)
  Lemma foot_exists m : forall x, exists y, affine_hull (S m) v y /\ normal (S m) (x ⊖ y).
  Proof.
    induction m as [|m IH]; intro x.
    { exists (v O). split; [apply vertex_in_hull; lia|]. intros i ?. now replace i with O by lia. }
    destruct (IH x) as (y & y_in & y_normal). destruct (IH (v (S m))) as (f & f_in & f_normal).
    pose proof (normal_on_hull _ _ f y_normal f_in) as y_level.
    pose proof (normal_on_hull _ _ f f_normal f_in) as f_level.
    remember (v (S m) ⊖ f) as h eqn:height. remember (x ⊖ y) as r eqn:rest.
    assert (exists t, t * sq h = r · h) as [t step].
    { destruct (Req_dec (sq h) 0); [exists 0; rewrite (sq_zero h) by lra; expand; lra|].
      exists (r · h / sq h). now field. }
    exists (y ⊕ t ⊙ h). split.
    - rewrite height. apply hull_moves; auto using hull_grows, vertex_in_hull.
    - replace (x ⊖ (y ⊕ t ⊙ h)) with (r ⊖ t ⊙ h) by (rewrite rest; linear).
      refine (below_next _ _ _ _).
      + intros i small. rewrite !dot_add_l, !dot_scale_l, y_normal, f_normal; auto.
      + replace (v (S m)) with (f ⊕ h) by (rewrite height; linear).
        generalize step y_level (f_equal (Rmult t) f_level). expand. lra.
  Qed.

  Lemma last_vertex_outside m : independent (S m) v -> ~ affine_hull m v (v m).
  Proof.
    intros [_ free] (w & total & inside).
    enough (zero : extended w m (-1) m = 0) by (rewrite extended_last in zero; lra).
    apply free; [rewrite sum_extended; lra | | lia].
    rewrite combination_extended, <- inside. linear.
  Qed.

  Definition circumcenter m c :=
    affine_hull m v c /\ forall i, (i < m)%nat -> sq (v i ⊖ c) = sq (v O ⊖ c).

  (** From the center of a facet, move along the height until the last vertex is as far. *)
  Theorem circumcenter_exists m : independent m v -> exists c, circumcenter m c.
  Proof.
    destruct m as [|m]; [now intros [? _]|]. induction m as [|m IH]; intro free.
    { exists (v O). split; [apply vertex_in_hull; lia|]. intros i ?. now replace i with O by lia. }
    destruct IH as (c & c_in & sphere); [apply independent_fewer; [lia | easy]|].
    destruct (foot_exists m (v (S m))) as (f & f_in & f_normal).
    pose proof (normal_on_hull _ _ f f_normal f_in) as f_level.
    remember (v (S m) ⊖ f) as h eqn:height.
    assert (long : sq h <> 0).
    { intro. apply (last_vertex_outside _ free). rewrite (eq_of_distance (v (S m)) f); [easy|].
      rewrite <- height. lra. }
    remember ((sq (v (S m) ⊖ c) - sq (v O ⊖ c)) / (2 * sq h)) as t eqn:t_is.
    assert (step : 2 * t * sq h = sq (v (S m) ⊖ c) - sq (v O ⊖ c)) by (rewrite t_is; now field).
    exists (c ⊕ t ⊙ h). split.
    - rewrite height. apply hull_moves; auto using hull_grows, vertex_in_hull.
    - apply below_next.
      + intros i small. generalize (sphere i small) (f_equal (Rmult t) (f_normal i small)).
        expand. lra.
      + generalize step (f_equal (Rmult t) f_level).
        replace (v (S m)) with (f ⊕ h) by (rewrite height; linear). expand. lra.
  Qed.

  Theorem circumcenter_unique m c c' : circumcenter m c -> circumcenter m c' -> c = c'.
  Proof.
    intros [c_in sphere] [c'_in sphere'].
    assert (level : normal m (c ⊖ c')).
    { intros i small. generalize (sphere i small) (sphere' i small). expand. lra. }
    apply eq_of_distance.
    generalize (normal_on_hull m _ c level c_in) (normal_on_hull m _ c' level c'_in). expand. lra.
  Qed.

  (** U is a scaled copy of T. *)
  Lemma combination_inner m c w :
    combination m w (u v c) = / 2 ⊙ (sum m w ⊙ c ⊕ combination m w v).
  Proof. induction m as [|m IH]; cbn; [|rewrite IH; unfold u]; linear. Qed.

  Lemma inner_weights_unique m c w w' : independent m v ->
    sum m w = sum m w' -> combination m w (u v c) = combination m w' (u v c) ->
    forall i, (i < m)%nat -> w i = w' i.
  Proof.
    intros free totals points. apply weights_unique; [easy | easy |].
    rewrite !combination_inner, totals in points. apply eq_of_products. intro z.
    generalize (f_equal (fun y => y · z) points). expand. lra.
  Qed.
End Vertices.
