(* The alternating sums T(k) and V(k) of the powers of sin phi_j, and where they are not zero. *)
From QDD Require Export Differences Rolle.
Open Scope R_scope.

Lemma polynomial_in_sine_squared n p : polynomial n p -> trig true (2 * n) (fun x => sin x * p (sin x ^ 2)).
Proof.
  apply (span_map (fun p x => sin x * p (sin x ^ 2))); [intros; ring|]. intros q below.
  pose proof (trig_times_sin_power (1 + 2 * q) _ _ _ (trig_constant 1 0)) as member.
  rewrite Nat.odd_add_mul_2 in member. apply (span_weaken (1 + 2 * q + 1)); [|lia].
  eapply span_ext; [exact member|]. intros x. cbn beta. rewrite pow_add, pow_mult. ring.
Qed.

Lemma sum_of_a_symmetric_middle h extra f : (extra <= 1)%nat ->
  (forall j, (j <= 2 * h + extra)%nat -> f (2 * h + extra - j)%nat = f j) -> (forall j, (j < h)%nat -> f j = 0) ->
  total (S (2 * h + extra)) f = 0 -> f h = 0.
Proof.
  intros small symmetric early sum.
  assert (outside : forall j, (j <= 2 * h + extra)%nat -> j <> h -> j <> (h + extra)%nat -> f j = 0).
  { intros j below first second. destruct (le_lt_dec h j); [rewrite <- symmetric by lia|]; apply early; lia. }
  assert (twin : f (h + extra)%nat = f h) by (rewrite <- symmetric by lia; f_equal; lia).
  set (only := fun i j => if Nat.eq_dec j i then f h else 0).
  assert (single : forall i, (i <= 2 * h + extra)%nat -> total (S (2 * h + extra)) (only i) = f h).
  { intros i below. unfold only. rewrite (total_single _ _ i); [|lia|intros j _ other]; now destruct (Nat.eq_dec _ i). }
  rewrite (total_linear _ 1 (INR extra) (only h) (only (h + extra)%nat)), !single in sum; try lia.
  - pose proof (pos_INR extra). nra.
  - intros j below. unfold only.
    destruct (Nat.eq_dec j h) as [at_h|], (Nat.eq_dec j (h + extra)) as [at_twin|].
    + replace extra with O by lia. rewrite at_h. simpl. ring.
    + rewrite at_h. ring.
    + rewrite at_twin, twin. replace extra with 1%nat by lia. simpl. ring.
    + rewrite outside by lia. ring.
Qed.

Section PowerSums.
  (* With extra = 0 this is T, for even N. With extra = 1 it is V, for odd N. *)
  Variables h extra : nat.
  Hypothesis small : (extra <= 1)%nat.
  Let N := (2 * h + extra)%nat.
  Let node (j : nat) : R := sin (phi N j) ^ 2.
  Let factor (j : nat) : R := (-1) ^ j * cos (phi N j) ^ extra * sin (phi N j).

  Lemma up_to_the_middle j : (j <= h)%nat -> 0 < phi N j <= PI / 2 - INR extra * delta N / 2.
  Proof.
    intros below. split; [apply phi_range; unfold N; lia|]. apply le_INR in below.
    pose proof (delta_positive N). rewrite <- (delta_total N). unfold phi. unfold N at 2.
    rewrite plus_INR, mult_INR. simpl (INR 2). nra.
  Qed.

  Lemma nodes_increase i j : (i < j <= h)%nat -> node i < node j.
  Proof.
    intros order. pose proof (up_to_the_middle i ltac:(lia)). pose proof (up_to_the_middle j ltac:(lia)).
    pose proof (pos_INR extra). pose proof (delta_positive N). pose proof (lt_INR i j ltac:(lia)).
    assert (0 < sin (phi N i)) by (apply sin_phi_positive; unfold N; lia).
    assert (sin (phi N i) < sin (phi N j)) by (apply sin_increasing_1; unfold phi in *; nra). unfold node. nra.
  Qed.

  Lemma middle_factor_nonzero : factor h <> 0.
  Proof.
    repeat apply nonzero_product; [apply minus_one_nonzero| |apply Rgt_not_eq, sin_phi_positive; unfold N; lia].
    destruct (Nat.eq_dec extra 0) as [none|one]; [generalize (phi N h); rewrite none; intros; simpl; lra|].
    apply pow_nonzero, Rgt_not_eq.
    pose proof (up_to_the_middle h (le_n h)). pose proof (delta_positive N). pose proof (lt_0_INR extra ltac:(lia)).
    apply cos_gt_0; nra.
  Qed.

  Lemma symmetric_terms F j : (j <= N)%nat -> factor (N - j) * F (node (N - j)) = factor j * F (node j).
  Proof.
    intros below. unfold factor, node.
    rewrite phi_mirror, sin_PI_x, Rtrigo_facts.cos_pi_minus, minus_one_difference by lia.
    replace ((-1) ^ N) with ((-1) ^ extra) by (unfold N; rewrite pow_add, pow_1_even; ring).
    generalize (phi N j). intros x. clear - small. destruct extra as [|[|]]; [simpl; ring|simpl; ring|lia].
  Qed.

  Lemma kills_polynomials p : polynomial h p -> total (S N) (fun j => factor j * p (node j)) = 0.
  Proof.
    intros member%polynomial_in_sine_squared.
    rewrite <- (alternating_sines N (S (2 * h)) (fun x => cos x ^ extra * (sin x * p (sin x ^ 2)))); [|unfold N; lia|].
    - apply total_ext. intros. unfold factor, node. ring.
    - clear - small member. destruct extra as [|[|]]; [| |lia].
      + apply (span_weaken (2 * h)); [|lia]. eapply span_ext; [exact member|]. intros. simpl. ring.
      + eapply span_ext; [apply trig_times_cos, member|]. intros. simpl. ring.
  Qed.

  (* As a function of the power, the sum has h + 1 exponentials. Its zeros 1, 3, ..., 2h - 1 leave room for no other. *)
  Theorem power_sum_nonzero k : Nat.odd k = true \/ (2 * h <= k)%nat ->
    total (S N) (fun j => (-1) ^ j * cos (phi N j) ^ extra * sin (phi N j) ^ S k) <> 0.
  Proof.
    intros not_a_zero.
    rewrite (total_ext _ _ (fun j => factor j * (1 * Rpower (node j) (INR k / 2)))).
    - apply (divided_difference_nonzero (node 0) 1 node h nodes_increase) with
        (J := fun F => total (S N) (fun j => factor j * F (node j))) (G := fun x => 1 * Rpower x (INR k / 2)).
      + intros i below. split; [destruct i; [lra|apply Rlt_le, nodes_increase; lia]|].
        pose proof (SIN_bound (phi N i)). unfold node. nra.
      + intros F H. rewrite (total_linear _ 1 (-1) (fun j => factor j * F (node j)) (fun j => factor j * H (node j)));
          intros; ring.
      + apply kills_polynomials.
      + intros F early sum. apply (sum_of_a_symmetric_middle h extra _ small (symmetric_terms F)) in sum.
        * pose proof middle_factor_nonzero. apply Rmult_integral in sum. tauto.
        * intros j below. rewrite early by assumption. ring.
      + apply steep_real_power; [apply pow_lt, sin_phi_positive; lia|lra|]. intros i below half.
        assert (k = (2 * i)%nat) as -> by (apply INR_eq; rewrite mult_INR; simpl; lra).
        rewrite Nat.odd_mul in not_a_zero. destruct not_a_zero; [discriminate|lia].
    - intros j below. pose proof (sin_phi_positive N j ltac:(lia)) as positive. unfold factor, node.
      rewrite <- (Rpower_pow 2), Rpower_mult by assumption.
      replace (INR 2 * (INR k / 2)) with (INR k) by (simpl; field).
      rewrite Rpower_pow by assumption. simpl. ring.
  Qed.
End PowerSums.

(* For odd N, the plain alternating sum is zero by symmetry. *)
Lemma odd_cancellation N k : Nat.odd N = true -> total (S N) (fun j => (-1) ^ j * sin (phi N j) ^ k) = 0.
Proof.
  intros odd. set (term := fun j => (-1) ^ j * sin (phi N j) ^ k).
  enough (total (S N) term = -1 * total (S N) term) by lra. rewrite total_reverse at 1. apply total_multiple.
  intros j below. unfold term.
  rewrite phi_mirror, sin_PI_x, minus_one_difference, (minus_one_power N), <- Nat.negb_odd, odd by lia.
  simpl. ring.
Qed.
