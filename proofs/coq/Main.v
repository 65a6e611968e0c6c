(* The claims of Claims.v, NestedClaims.v and ListedClaims.v. *)
From QDD Require Import Rule LowerBounds InnerWitnesses OuterWitnesses OpenWitness.
From QDD Require Short.
Import Claims.
Open Scope nat_scope.

(* Theorem 1 of Kuo and Lidar: every row of their Table IV is a lower bound. *)
Theorem theorem_1 : theorem_1_claim.
Proof.
  intros N1 N2 _ _. repeat split; apply vanishes_below_survivors; [apply x_bound|apply y_bound_holds|].
  intros w nonzero typed. pose proof (z_bound N1 N2 w nonzero typed). destruct (Nat.odd N1); lia.
Qed.

(* The X order is exactly N1. *)
Theorem x_order : x_order_claim.
Proof. intros N1 N2 _ _. apply order_from_witness; [apply x_bound|apply x_witness]. Qed.

(* The Z order is exactly N2 for even N1, and min (2 N1 + 1, N2) for odd N1. *)
Theorem z_order : z_order_claim.
Proof.
  intros N1 N2 _ _. apply order_from_witness; [apply z_bound|].
  destruct (Nat.odd N1) eqn:odd; [|apply z_witness]. destruct (le_lt_dec N2 (2 * N1 + 1)).
  - rewrite Nat.min_r by assumption. apply z_witness.
  - rewrite Nat.min_l by lia. apply open_case_witness; [assumption|lia].
Qed.

(* The Y order is exactly the bound of Table IV. *)
Theorem y_order : y_order_claim.
Proof.
  intros N1 N2 inner _. apply order_from_witness; [apply y_bound_holds|]. unfold y_bound.
  destruct (Nat.odd N1) eqn:inner_odd.
  - destruct (Nat.odd N2) eqn:outer_odd; [apply y_witness_odd|apply y_witness_even]; auto.
  - destruct (Nat.odd N2) eqn:outer_odd.
    + destruct (le_lt_dec N2 (N1 + 1)); [rewrite Nat.max_l by assumption; apply y_witness_odd; auto|].
      rewrite Nat.max_r by lia. apply y_witness_outer; [assumption|lia].
    + destruct (le_lt_dec N2 N1); [rewrite Nat.max_l by assumption; apply y_witness_even; auto|].
      rewrite Nat.max_r by lia. apply y_witness_outer; [assumption|lia].
Qed.

(* The rule gives lower bounds on the orders of every nested Uhrig sequence. *)
Theorem nested_theorem : nested_theorem_claim.
Proof. exact rule_is_sound. Qed.

(* 14 pulses give order 3, where QDD has 16. *)
Theorem fourteen_pulses : ListedClaims.fourteen_pulses_claim.
Proof. exact (Listed.some_sequence _ _ _ _ _ Short.short_3_orders eq_refl eq_refl). Qed.

(* 20 pulses give order 4, where QDD has 24. *)
Theorem twenty_pulses : ListedClaims.twenty_pulses_claim.
Proof. exact (Listed.some_sequence _ _ _ _ _ Short.short_4_orders eq_refl eq_refl). Qed.
