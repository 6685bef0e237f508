(** The statements for every simplex, and the axioms that they rest on.

    Only Statement.v is imported, so no other file can give these names another meaning. *)

From Exactrec Require Import Statement.
From Exactrec Require Theorems.

Theorem general :
  the_setting_exists /\ the_setting_is_unique /\
  theorem_4_1 /\ theorem_4_3 /\ corollary_4_4 /\ examples.
Proof.
  exact (conj Theorems.setting_exists (conj Theorems.setting_is_unique
        (conj Theorems.optimal_recovery (conj Theorems.error_function
        (conj Theorems.extremal_function Theorems.not_empty))))).
Qed.

Check general.
Print Assumptions general.
