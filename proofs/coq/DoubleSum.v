(* The double sum in the witness of the open case. With the even power k = 2m, and A_j the alternating sum of the first
   j values of sin^k phi, it is the sum of sin^k phi_j (A_(j+1) + A_j). *)
From QDD Require Export Differences.
From QDD Require Import Secant.
Open Scope R_scope.

Lemma central_sines m (factor : Z -> R) bound : forall q, (2 * (Z.abs q + Z.of_nat m) < Z.of_nat bound)%Z ->
  trig true bound (fun x => central m (fun r => factor r * sin (2 * IZR r * x)) q).
Proof.
  induction m as [|m IH]; intros q small.
  - apply (span_multiple _ (if Z_le_dec 0 q then factor q else - factor q) (wave true (Z.abs_nat (2 * q))));
      [apply span_basis; lia|].
    intros x. unfold wave. rewrite INR_IZR_INZ, Nat2Z.inj_abs_nat. cbn [central]. destruct (Z_le_dec 0 q).
    + now rewrite Z.abs_eq, mult_IZR by lia.
    + rewrite Z.abs_neq, opp_IZR, mult_IZR, <- !Ropp_mult_distr_l, sin_neg by lia. ring.
  - pose proof (span_linear _ 1 1 _ _ _ (IH (q + 1)%Z ltac:(lia)) (IH (q - 1)%Z ltac:(lia)) (fun x => eq_refl)) as
      sides.
    apply (span_linear _ (- / 4) (/ 2) _ _ _ sides (IH q ltac:(lia))). intros. cbn [central]. field.
Qed.

Section DoubleSum.
  Variables (N m : nat) (A : nat -> R).
  Hypothesis room : (4 * m <= N)%nat.
  Hypothesis positive : (1 <= m)%nat.
  Hypothesis start : A O = 0.
  Hypothesis differences : forall j, A (S j) - A j = (-1) ^ j * sin (phi N j) ^ (2 * m).

  Let secant (q : Z) : R := / cos (IZR q * delta N).
  Let ripple (x : R) : R := central m (fun q => tan (IZR q * delta N) * sin (2 * IZR q * x)) 0.

  Lemma narrow : 0 < delta N < PI /\ INR m * delta N < PI / 2.
  Proof.
    pose proof (half_angle_range N (2 * m) ltac:(lia)) as range. rewrite mult_INR in range. simpl (INR 2) in range.
    pose proof (delta_positive N). pose proof (le_INR 1 m positive) as least. simpl in least. nra.
  Qed.

  Lemma cosine_positive q : (Z.abs (q - 0) <= Z.of_nat m)%Z -> 0 < cos (IZR q * delta N).
  Proof.
    intros near. assert (- INR m <= IZR q <= INR m) by (rewrite INR_IZR_INZ, <- opp_IZR; split; apply IZR_le; lia).
    pose proof narrow. apply cos_gt_0; nra.
  Qed.

  Lemma sine_power x : sin x ^ (2 * m) = central m (fun q => cos (2 * IZR q * x)) 0.
  Proof. rewrite central_cos, Rmult_0_r, Rmult_0_l, cos_0. ring. Qed.

  (* The alternating sum of cos (2 q phi_j) telescopes. *)
  Lemma closed_form j : A j = central m (fun q => secant q * (1 - (-1) ^ j * cos (2 * IZR q * theta N j)) / 2) 0.
  Proof.
    induction j as [|j IH].
    - rewrite start, (central_linear m 0 0 secant secant); [ring|]. intros. rewrite theta_first, Rmult_0_r, cos_0.
      simpl. field.
    - replace (A (S j)) with (1 * A j + (-1) ^ j * sin (phi N j) ^ (2 * m)) by (rewrite <- differences; ring).
      rewrite IH, sine_power. symmetry. apply central_linear. intros q nonzero%cosine_positive.
      replace (2 * IZR q * theta N (S j)) with (2 * IZR q * phi N j + IZR q * delta N) by (rewrite theta_after; field).
      replace (2 * IZR q * theta N j) with (2 * IZR q * phi N j - IZR q * delta N) by (rewrite theta_before; field).
      rewrite cos_plus, cos_minus. unfold secant. simpl. field. lra.
  Qed.

  Lemma neighbours j : A (S j) + A j = central m secant 0 - (-1) ^ j * ripple (phi N j).
  Proof.
    rewrite !closed_form.
    transitivity (central m (fun q => secant q - (-1) ^ j * (tan (IZR q * delta N) * sin (2 * IZR q * phi N j))) 0).
    - rewrite <- (Rmult_1_l (central m _ 0)) at 1.
      rewrite <- (Rmult_1_l (central m (fun q => _ * (1 - (-1) ^ j * _) / 2) 0)).
      symmetry. apply central_linear. intros q nonzero%cosine_positive.
      replace (2 * IZR q * theta N (S j)) with (2 * IZR q * phi N j + IZR q * delta N) by (rewrite theta_after; field).
      replace (2 * IZR q * theta N j) with (2 * IZR q * phi N j - IZR q * delta N) by (rewrite theta_before; field).
      rewrite cos_plus, cos_minus. unfold secant, tan. simpl. field. lra.
    - rewrite (central_linear m 1 (- (-1) ^ j) secant (fun q => tan (IZR q * delta N) * sin (2 * IZR q * phi N j)));
        [unfold ripple|intros]; ring.
  Qed.

  Theorem double_sum_nonzero : total (S N) (fun j => sin (phi N j) ^ (2 * m) * (A (S j) + A j)) <> 0.
  Proof.
    rewrite (total_linear _ (central m secant 0) (-1) (fun j => sin (phi N j) ^ (2 * m))
      (fun j => (-1) ^ j * (sin (phi N j) ^ (2 * m) * ripple (phi N j)))) by (intros; rewrite neighbours; ring).
    rewrite (alternating_sines N (2 * m + S (2 * m)) (fun x => sin x ^ (2 * m) * ripple x)), Rmult_0_r, Rplus_0_r;
      [|lia|].
    - apply nonzero_product; [apply central_secant_nonzero; apply narrow|].
      apply Rgt_not_eq, total_positive. intros. now apply pow_lt, sin_phi_positive.
    - replace true with (xorb (Nat.odd (2 * m)) true) by now rewrite Nat.odd_mul.
      apply trig_times_sin_power, central_sines. lia.
  Qed.
End DoubleSum.
