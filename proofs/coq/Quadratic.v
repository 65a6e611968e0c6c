(* QDD as a nested sequence on one qubit: a Z level inside an X level. *)
From QDD Require Export Parity.
From QDD Require Import Chen.
Import Claims.
Open Scope R_scope.

Definition on_one (p : pauli) : paulis 1 := (p, tt).
Definition inner_levels (N1 : nat) : list (level 1) := [(on_one Z, N1)].
Definition qdd_levels (N1 N2 : nat) : list (level 1) := (on_one X, N2) :: inner_levels N1.
Definition qdd (N1 N2 : nat) : series (paulis 1) := block (qdd_levels N1 N2).

Lemma same_modulation N1 N2 l t : modulation N1 N2 l t = nested_modulation (qdd_levels N1 N2) (on_one l) 0 1 t.
Proof.
  apply sum_eq. intros j _. cbn [nested_modulation inner_levels]. rewrite scal_sum. apply sum_eq. intros k _.
  unfold start. rewrite !Rplus_0_l, Rminus_0_r, !Rmult_1_l. destruct l as [[] []]; simpl; ring.
Qed.

Lemma coefficient_qdd N1 N2 w : coefficient N1 N2 w 1 = qdd N1 N2 (map on_one w).
Proof.
  unfold qdd. rewrite <- chen. unfold nested_coefficient. generalize 1 at 1 3.
  induction w as [|l w IH]; intros t; [reflexivity|]. cbn [coefficient integral map].
  f_equal. extensionality s. now rewrite IH, same_modulation.
Qed.

Lemma type_on_one w : type_of (map on_one w) = on_one (type w).
Proof.
  induction w as [|l w IH]; [reflexivity|]. cbn [map type_of fold_right]. fold (type_of (map on_one w)). now rewrite IH.
Qed.

(* Every surviving word of the type is longer than n. *)
Definition survivors_exceed (N1 N2 : nat) (error : pauli) (n : nat) : Prop :=
  supported (fun w => type_of w = on_one error -> (n < length w)%nat) (qdd N1 N2).

(* Some word of the type, of the length n + 1, survives. *)
Definition has_witness (N1 N2 : nat) (error : pauli) (n : nat) : Prop :=
  exists w, type_of w = on_one error /\ length w = S n /\ qdd N1 N2 w <> 0.

Lemma vanishes_below_survivors N1 N2 error n : survivors_exceed N1 N2 error n -> vanishes_to N1 N2 error n.
Proof.
  intros long w <- short. rewrite coefficient_qdd. apply NNPP. intros nonzero.
  specialize (long _ nonzero (type_on_one w)). rewrite map_length in long. lia.
Qed.

Lemma order_from_witness N1 N2 error n :
  survivors_exceed N1 N2 error n -> has_witness N1 N2 error n -> has_order N1 N2 error n.
Proof.
  intros long (w & typed & size & nonzero). split; [now apply vanishes_below_survivors|]. intros vanishes.
  assert (back : map on_one (map fst w) = w).
  { rewrite map_map, <- map_id. apply map_ext. now intros [p []]. }
  apply nonzero. rewrite <- back, <- coefficient_qdd. apply vanishes; [|rewrite map_length; apply Nat.eq_le_incl, size].
  rewrite <- back, type_on_one in typed. now injection typed.
Qed.

Lemma moment_witness N1 N2 error n : qdd N1 N2 (on_one error :: idle n) <> 0 -> has_witness N1 N2 error n.
Proof.
  intros nonzero. exists (on_one error :: idle n). repeat split; [| |assumption].
  - change (product (on_one error) (type_of (idle n)) = on_one error). now rewrite idle_type, product_nothing_r.
  - cbn [length]. now rewrite idle_length.
Qed.
