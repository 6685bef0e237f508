(** * The statements of Statement.v, proved *)

From Exactrec Require Export Domains.

Theorem setting_exists : the_setting_exists.
Proof.
  intros n m v free. destruct (circumcenter_exists v m free) as [c center].
  exists c. now apply weights_exist.
Qed.

Theorem setting_is_unique : the_setting_is_unique.
Proof.
  intros n m v c b c' b' T T'.
  assert (c = c') as <- by (apply (circumcenter_unique v m); [apply T | apply T']).
  split; [easy|]. intro x. pose proof (weights_obtuse T' x) as blunt.
  apply (inner_weights_unique v m c); [apply T | | apply (phi_of_obtuse T x _ blunt)].
  destruct blunt as [[_ ->] _]. apply T.
Qed.

Theorem optimal_recovery : theorem_4_1.
Proof. intros n m v c b L P x T ? ? ?. now apply p_f_optimal. Qed.

Theorem error_function : theorem_4_3.
Proof. intros n m v c b T. split; [apply (E_in_class T) | apply (E_zero_data T)]. Qed.

Theorem extremal_function : corollary_4_4.
Proof. intros n m v c b L P x T ? ? ?. now apply E_extremal. Qed.

(** ** A certificate that passes the test is true *)

Lemma optimal_ext {n} m (v : nat -> point n) L P x M M' e :
  (forall given, M given = M' given) -> optimal m v L P x M' e -> optimal m v L P x M e.
Proof.
  intros same [[worst _] least]. repeat split; [|apply least..].
  intros e' (f & g & class & ->). apply worst. exists f, g. now rewrite same.
Qed.

Theorem check_sound n vertices center cells domains evidence :
  check n vertices center cells domains evidence = true -> certified n vertices cells domains.
Proof.
  unfold check. rewrite !andb_true_iff, forallb_forall.
  intros ((((is_dual & free & sphere)%simplex_sound & faces) & passed) & kept).
  destruct list_eq_dec as [all_faces|]; [|easy].
  destruct (weights_exist _ _ _ free sphere) as [b T].
  pose proof (fun x => cells_cover n vertices center cells b x T all_faces passed) as cover.
  pose proof (fun C x listed => true_pieces n vertices center C (passed C listed) x b T) as pieces.
  exists (rational n center), b. split; [easy|]. split; [easy|]. split.
  { intros C x listed inside. now destruct (pieces C x listed inside) as (? & ? & _ & ?). }
  intros D [reasons shown]%(pairwise_true _ _ _ kept).
  match goal with |- ?A /\ _ => assert (domain : A) end.
  { destruct D as [| |rows]; [apply everywhere_admissible | | now eapply rows_sound; eauto].
    eapply admissible_ext; [intro; apply simplex_is_polyhedron, is_dual
      | eapply rows_sound; eauto]. }
  split; [easy|]. intros L C x ? listed inside ?.
  destruct (pieces C x listed inside) as (_ & -> & _ & same).
  apply (optimal_ext _ _ _ _ _ _ _ _ same). now apply p_f_optimal.
Qed.

(** ** The examples *)

Lemma half_square_in_class n : in_class 1 everywhere (fun x : point n => sq x / 2) (fun x => x).
Proof.
  split; [|intros; lra]. apply gradient_of_bound. intros x y.
  apply Rabs_le. generalize (sq_nonneg (y ⊖ x)). expand. lra.
Qed.

(** Taylor's bounds from 0 to e and to -e would add up to 2 <= 1. *)
Lemma square_not_in_class n g : ~ in_class 1 everywhere (fun x : point (S n) => sq x) g.
Proof.
  intro class. set (e := lift 1 (@origin n)).
  assert (length_1 : sq e = 1) by (unfold e; rewrite dot_lift, dot_origin_l; lra).
  assert (bound := fun y => taylor_above everywhere _ _ _ origin y ltac:(easy) class I I).
  generalize (bound e) (bound (-1 ⊙ e)). expand. lra.
Qed.

Theorem not_empty : examples.
Proof.
  split; [apply half_square_in_class|]. split; [apply square_not_in_class|]. intros v x.
  assert (free : independent 3 v).
  { split; [lia|]. cbn. intros w total [= first second] [|[|[|]]]; (lia || lra). }
  assert (center : circumcenter v 3 x).
  { split; [|intros [|[|[|]]]; cbn; (lia || lra)].
    exists (fun i => nth i [1 / 4; 5 / 12; 1 / 3] 0). cbn. split; repeat f_equal; lra. }
  destruct (weights_exist 3 v x free center) as [b T].
  assert (value : E 3 v x b x = 5 / 4).
  { unfold E. rewrite (phi_of_obtuse T x (fun i => nth i [1 / 4; 5 / 12; 1 / 3] 0)); [cbn; lra|].
    repeat split; [|cbn; lra|]; intros [|[|[|]]]; cbn; (lia || lra). }
  exists x, b. split; [easy|]. split; [easy|]. rewrite <- value, <- (Rmult_1_l (E _ _ _ _ _)).
  apply p_f_optimal; [easy | apply everywhere_admissible | lra | easy].
Qed.
