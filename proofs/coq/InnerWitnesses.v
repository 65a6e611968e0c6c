(* The witnesses that come from the first surviving factor of the inner level: x0...0, and y0...0 in two cases. *)
From QDD Require Export LowerBounds Moments.
From QDD Require Import PowerSums.
Import Claims.
Open Scope R_scope.

Lemma moment_type {n} (l : paulis n) count : type_of (l :: idle count) = l.
Proof. change (product l (type_of (idle count)) = l). now rewrite idle_type, product_nothing_r. Qed.

Lemma moment_length {n} (l : paulis n) count : length (l :: idle count) = S count.
Proof. cbn [length]. now rewrite idle_length. Qed.

Lemma moment_prefix {n} (l : paulis n) count u v :
  u ++ v = l :: idle count -> u = [] \/ exists i, u = l :: idle i /\ (i <= count)%nat.
Proof.
  destruct u as [|first u]; [now left|]. intros [= -> cut]. right. exists (length u). split.
  - f_equal. now apply idle_parts in cut.
  - apply (f_equal (@length _)) in cut. rewrite app_length, idle_length in cut. lia.
Qed.

Section InnerFactors.
  Variables (N1 N2 : nat) (C : series (paulis 1)).
  Let U := block (inner_levels N1).
  Hypothesis transform : cayley U C.
  Let F := partial (on_one X) N2 U.

  Variable l : paulis 1.
  Hypothesis flipped : anticommute l (on_one Z) = true.

  Lemma short_factor_zero u v count : u ++ v = l :: idle count -> (length u <= N1)%nat -> C u = 0.
  Proof.
    intros [->|(i & -> & _)]%moment_prefix short; [apply (cayley_empty U (block_empty _) C transform)|].
    apply NNPP. intros long%(inner_factors_protected N1 C transform). unfold protected in long.
    rewrite moment_type in long. specialize (long flipped). lia.
  Qed.

  Lemma first_factor_nonzero : C (l :: idle N1) <> 0.
  Proof.
    intros zero. apply (udd_witness (on_one Z) l N1 flipped). change (U (l :: idle N1) = 0).
    rewrite (cayley_at U C transform). unfold mul. rewrite cuts_zero; [simpl; ring|]. intros u v cut.
    destruct (le_lt_dec (length u) N1) as [short|long]; [rewrite (short_factor_zero u v N1) by assumption; ring|].
    destruct (moment_prefix _ _ _ _ cut) as [->|(i & -> & few)]; [simpl in long; lia|].
    rewrite moment_length in long. replace i with N1 by lia. rewrite zero. ring.
  Qed.

  Lemma next_factor_zero : C (l :: idle (S N1)) = 0.
  Proof.
    apply NNPP. intros next%(parity _ C _ transform). pose proof (parity _ C _ transform first_factor_nonzero) as first.
    rewrite moment_type, moment_length in *. rewrite <- first, Nat.even_succ, <- Nat.negb_even in next.
    now apply no_fixpoint_negb in next.
  Qed.

  (* Up to the length N1 + 2, only one cut of the word l 0...0 counts. *)
  Lemma single_gain extra j : (extra <= 1)%nat ->
    F (S j) (l :: idle (N1 + extra)) - F j (l :: idle (N1 + extra))
    = C (l :: idle N1) * sin (delta N2 / 2) ^ S N1 * (alternation (anticommute l (on_one X)) j * sin (phi N2 j) ^ S N1)
      * (F (S j) (idle extra) + F j (idle extra)).
  Proof.
    intros small. unfold F. rewrite (recurrence _ _ U C transform).
    assert (cut : l :: idle (N1 + extra) = (l :: idle N1) ++ idle extra) by (unfold idle; now rewrite repeat_app).
    rewrite cut, cuts_single; [unfold gain; rewrite moment_type, moment_length, gap_sin, Rpow_mult_distr; ring|].
    rewrite <- cut, moment_length. intros u v parts other. unfold gain. enough (C u = 0) as -> by ring.
    destruct (le_lt_dec (length u) N1) as [short|long]; [now apply (short_factor_zero u v (N1 + extra))|].
    destruct (moment_prefix _ _ _ _ parts) as [->|(i & -> & few)]; [simpl in long; lia|].
    rewrite moment_length in *. replace i with (S N1) by lia. apply next_factor_zero.
  Qed.

  Lemma elapsed j : F j [nothing] = uhrig N2 j.
  Proof.
    induction j as [|j IH]; [now rewrite uhrig_first|]. unfold F, partial. cbn [ordered].
    fold (partial (on_one X) N2 U j) F.
    unfold mul, scaled. cbn [cuts]. rewrite IH. unfold F, U.
    rewrite partial_empty, block_one_idle_letter, !block_empty by apply block_empty.
    unfold turn, gap. simpl. ring.
  Qed.

  Lemma first_gain j : F (S j) (l :: idle N1) - F j (l :: idle N1)
    = 2 * C (l :: idle N1) * sin (delta N2 / 2) ^ S N1 * (alternation (anticommute l (on_one X)) j * sin (phi N2 j) ^
      S N1).
  Proof.
    pose proof (single_gain 0 j ltac:(lia)) as gained. rewrite Nat.add_0_r in gained. rewrite gained.
    unfold F. change (@idle 1 0) with (@nil (paulis 1)). rewrite !partial_empty by apply block_empty. ring.
  Qed.

  Lemma summed count :
    qdd N1 N2 (l :: idle count) = total (S N2) (fun j => F (S j) (l :: idle count) - F j (l :: idle count)).
  Proof.
    rewrite (total_telescope _ (fun j => F j _)). change (F 0 (l :: idle count)) with 0. now rewrite Rminus_0_r.
  Qed.

  Lemma scale_nonzero : C (l :: idle N1) * sin (delta N2 / 2) ^ S N1 <> 0.
  Proof.
    apply nonzero_product; [apply first_factor_nonzero|apply pow_nonzero, Rgt_not_eq, sin_half_delta_positive].
  Qed.

  Lemma first_moment_nonzero :
    total (S N2) (fun j => alternation (anticommute l (on_one X)) j * sin (phi N2 j) ^ S N1) <> 0 ->
      qdd N1 N2 (l :: idle N1) <> 0.
  Proof.
    intros nonzero. rewrite summed, (total_multiple _ _ _ _ (fun j _ => first_gain j)).
    apply nonzero_product; [pose proof scale_nonzero; lra|assumption].
  Qed.

  Lemma second_moment_nonzero : Nat.odd N2 = true -> anticommute l (on_one X) = true ->
    total (S N2) (fun j => (-1) ^ j * cos (phi N2 j) ^ 1 * sin (phi N2 j) ^ S N1) <> 0 ->
      qdd N1 N2 (l :: idle (N1 + 1)) <> 0.
  Proof.
    intros odd alternates nonzero. set (scale := C (l :: idle N1) * sin (delta N2 / 2) ^ S N1).
    rewrite summed, (total_linear _ scale (- (scale * cos (delta N2 / 2))) (fun j => (-1) ^ j * sin (phi N2 j) ^ S N1)
      (fun j => (-1) ^ j * cos (phi N2 j) ^ 1 * sin (phi N2 j) ^ S N1)).
    - rewrite odd_cancellation, Rmult_0_r, Rplus_0_l by assumption. apply nonzero_product; [|assumption].
      apply Ropp_neq_0_compat, nonzero_product; [apply scale_nonzero|].
      apply Rgt_not_eq, cos_half_delta_positive. destruct N2; [discriminate|lia].
    - intros j _. rewrite single_gain, alternates by lia. change (@idle 1 1) with [@nothing 1].
      rewrite !elapsed, !uhrig_cos, theta_after, theta_before, cos_plus, cos_minus. unfold scale, alternation. field.
  Qed.
End InnerFactors.

(* a_{x0^N1} is a multiple of a sum of positive terms. *)
Theorem x_witness N1 N2 : has_witness N1 N2 X N1.
Proof.
  destruct (cayley_exists _ (block_empty (inner_levels N1))) as [C transform].
  apply moment_witness, (first_moment_nonzero N1 N2 C transform); [reflexivity|].
  apply Rgt_not_eq, total_positive. intros j below. rewrite Rmult_1_l. now apply pow_lt, sin_phi_positive.
Qed.

(* a_{y0^N1} is a multiple of T(N1 + 1). *)
Theorem y_witness_even N1 N2 : Nat.odd N2 = false -> Nat.odd N1 = true \/ (N2 <= N1)%nat -> has_witness N1 N2 Y N1.
Proof.
  intros even range. destruct (cayley_exists _ (block_empty (inner_levels N1))) as [C transform].
  apply moment_witness, (first_moment_nonzero N1 N2 C transform); [reflexivity|].
  pose proof (Nat.div2_odd N2) as halves. rewrite even in halves. cbn [Nat.b2n] in halves.
  pose proof (power_sum_nonzero (Nat.div2 N2) 0 ltac:(lia) N1 ltac:(intuition lia)) as nonzero.
  rewrite <- halves in nonzero.
  erewrite total_ext; [exact nonzero|]. intros. simpl. ring.
Qed.

(* a_{y0^(N1+1)} is a multiple of V(N1 + 1). *)
Theorem y_witness_odd N1 N2 :
  Nat.odd N2 = true -> Nat.odd N1 = true \/ (N2 <= N1 + 1)%nat -> has_witness N1 N2 Y (N1 + 1).
Proof.
  intros odd range. destruct (cayley_exists _ (block_empty (inner_levels N1))) as [C transform].
  apply moment_witness, (second_moment_nonzero N1 N2 C transform); try easy.
  pose proof (Nat.div2_odd N2) as halves. rewrite odd in halves. cbn [Nat.b2n] in halves.
  rewrite halves. apply power_sum_nonzero; intuition lia.
Qed.
