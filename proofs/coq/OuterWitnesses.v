(* The witnesses of the length N2 + 1: z0...0 always, and y0...0 for even N1 <= N2. *)
From QDD Require Export Quadratic Moments.
From QDD Require Import ComplexPowers.
Import Claims.
Open Scope R_scope.

(* The inner pulses do not change f_z, so its moments are those of UDD. *)
Theorem z_witness N1 N2 : has_witness N1 N2 Z N2.
Proof.
  apply moment_witness. unfold qdd. rewrite moment_formula.
  replace (moment _ _ _ 0 1) with (against_udd N2 (raised N2)); [apply leading_moment|].
  apply total_ext. intros j _. rewrite !Rplus_0_l, Rminus_0_r, !Rmult_1_l. apply f_equal.
  cbn [moment inner_levels]. erewrite total_ext by (intros; apply Rmult_1_l).
  rewrite (total_telescope _ (fun i => raised N2 (_ + _ * uhrig N1 i))), uhrig_first, uhrig_last.
  do 2 f_equal; ring.
Qed.

Section YWitness.
  Variables N1 N2 : nat.
  Let c := cos (delta N2 / 2).
  Let sigma := sin (delta N2 / 2).

  (* The signed sum over the outer intervals, at the fraction t of each. *)
  Let folded (t : R) : R := total (S N2) (fun j => (-1) ^ j * raised N2 (uhrig N2 j + gap N2 j * t)).

  Lemma y_moment : qdd N1 N2 (on_one Y :: idle N2) = against_udd N1 folded.
  Proof.
    unfold qdd. rewrite moment_formula. cbn [moment qdd_levels inner_levels].
    rewrite (total_ext _ _ _ (fun j _ => eq_sym (total_scale _ _ _))), total_swap. apply total_ext. intros i _.
    transitivity ((-1) ^ i * folded (uhrig N1 (S i)) + - (-1) ^ i * folded (uhrig N1 i)); [|ring].
    apply total_linear. intros j _. rewrite !Rplus_0_l, Rminus_0_r, !Rmult_1_l. unfold gap. simpl alternation. ring.
  Qed.

  Lemma top_wave j : wave true (S N2) (phi N2 j) = (-1) ^ j.
  Proof.
    unfold wave, phi.
    replace (INR (S N2) * _) with (INR j * PI + PI / 2) by (rewrite S_INR, <- (delta_total N2); field).
    induction j as [|j IH]; [simpl; now rewrite Rmult_0_l, Rplus_0_l, sin_PI2|].
    replace (INR (S j) * PI + PI / 2) with (INR j * PI + PI / 2 + PI) by (rewrite S_INR; ring). rewrite neg_sin, IH.
    simpl. ring.
  Qed.

  (* Of the part that is odd about the middle, only the top frequency in phi_j is left. *)
  Lemma odd_part :
    exists scale, scale <> 0 /\ forall t, folded (1 - t) - folded t = scale * part true (S N2) c (sigma * (2 * t - 1)).
  Proof.
    set (outside := / INR (fact (S N2)) * (- / 2) ^ S N2).
    exists (2 * outside * / 2 ^ N2 * total (S N2) (fun _ => 1)). split.
    { repeat apply nonzero_product; try lra; try apply Rinv_neq_0_compat; try (apply pow_nonzero; lra).
      - apply INR_fact_neq_0.
      - apply Rgt_not_eq, total_positive. intros. lra. }
    intros t. set (y := sigma * (2 * t - 1)).
    destruct (top_frequency (-1) c y N2) as (even & odd & _ & odd_trig & expansion).
    assert (time : forall j s sign, sign * y = sigma * (1 - 2 * s) ->
      raised N2 (uhrig N2 j + gap N2 j * s) = outside * (-1 + c * cos (phi N2 j) + sign * y * sin (phi N2 j)) ^ S N2).
    { intros j s sign ->. unfold raised, outside. rewrite Rmult_assoc, <- Rpow_mult_distr, uhrig_before, gap_sin.
      do 2 f_equal. fold c sigma. field. }
    unfold folded. rewrite (total_linear _ 1 1 (fun j => (-1) ^ j * raised N2 (uhrig N2 j + gap N2 j * t))
      (fun j => 2 * outside * / 2 ^ N2 * part true (S N2) c y * 1 + 2 * outside * ((-1) ^ j * odd (phi N2 j)))) at 1.
    - rewrite total_plus, !total_scale, (alternating_sines N2 (S N2)) by auto. ring.
    - intros j _. rewrite (time j t (-1)), (time j (1 - t) 1), !expansion, top_wave by (auto || (unfold y; ring)).
      rewrite (minus_one_power j). destruct (Nat.even j); ring.
  Qed.

  Theorem y_witness_outer : Nat.odd N1 = false -> (1 <= N1 <= N2)%nat -> has_witness N1 N2 Y N2.
  Proof.
    intros even range. apply moment_witness. rewrite y_moment. intros zero.
    destruct odd_part as (scale & nonzero & top).
    apply (against_udd_steep N1 (fun t => scale * part true (S N2) c (sigma * (2 * t - 1)))).
    - replace true with (Nat.odd (S N1)) by now rewrite Nat.odd_succ, <- Nat.negb_odd, even.
      replace (S N2) with (S N1 + (N2 - N1))%nat by lia. apply steep_part; [|apply half_angle_range; lia|assumption].
      pose proof (half_angle_range N2 1 ltac:(lia)) as acute. simpl INR in acute. pose proof (delta_positive N2). lra.
    - rewrite (against_udd_linear N1 1 (-1) (fun t => folded (1 - t)) folded), against_udd_mirror, zero; [ring|].
      intros t. rewrite <- top. ring.
  Qed.
End YWitness.
