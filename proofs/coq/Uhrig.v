(* The Uhrig times and lengths. Intervals are counted from 0, so the j-th has its middle at the angle phi N j. *)
From QDD Require Export Sums.
From QDD Require Import Claims.
Open Scope R_scope.

Definition delta (N : nat) : R := PI / (INR N + 1).
Definition theta (N j : nat) : R := INR j * delta N.
Definition phi (N j : nat) : R := (INR j + / 2) * delta N.
Definition gap (N j : nat) : R := uhrig N (S j) - uhrig N j.

Lemma delta_positive N : 0 < delta N.
Proof. apply Rdiv_lt_0_compat; [apply PI_RGT_0|]. pose proof (pos_INR N). lra. Qed.

Lemma delta_total N : (INR N + 1) * delta N = PI.
Proof. unfold delta. field. pose proof (pos_INR N). lra. Qed.

Lemma theta_before N j : theta N j = phi N j - delta N / 2.
Proof. unfold theta, phi. field. Qed.

Lemma theta_after N j : theta N (S j) = phi N j + delta N / 2.
Proof. unfold theta, phi. rewrite S_INR. field. Qed.

Lemma theta_first N : theta N 0 = 0.
Proof. apply Rmult_0_l. Qed.

Lemma theta_last N : theta N (S N) = PI.
Proof. unfold theta. rewrite S_INR. apply delta_total. Qed.

Lemma phi_range N j : (j <= N)%nat -> 0 < phi N j < PI.
Proof.
  intros below%le_INR. pose proof (delta_positive N). pose proof (pos_INR j).
  rewrite <- (delta_total N). unfold phi. nra.
Qed.

Lemma phi_mirror N j : (j <= N)%nat -> phi N (N - j) = PI - phi N j.
Proof. intros below. unfold phi. rewrite minus_INR, <- (delta_total N) by assumption. field. Qed.

Lemma sin_phi_positive N j : (j <= N)%nat -> 0 < sin (phi N j).
Proof. intros [low high]%phi_range. now apply sin_gt_0. Qed.

Lemma sin_half_delta_positive N : 0 < sin (delta N / 2).
Proof. replace (delta N / 2) with (phi N 0) by (unfold phi; simpl; field). apply sin_phi_positive. lia. Qed.

(* For q <= N, the angle q delta / 2 is below a right angle. *)
Lemma half_angle_range N q : (q <= N)%nat -> 0 <= INR q * (delta N / 2) < PI / 2.
Proof.
  intros below%le_INR. pose proof (delta_positive N). pose proof (pos_INR q). rewrite <- (delta_total N). nra.
Qed.

Lemma cos_half_angle_positive N q : (q <= N)%nat -> 0 < cos (INR q * (delta N / 2)).
Proof. intros range%half_angle_range. apply cos_gt_0; lra. Qed.

Lemma cos_half_delta_positive N : (1 <= N)%nat -> 0 < cos (delta N / 2).
Proof. intros positive%cos_half_angle_positive. simpl in positive. now rewrite Rmult_1_l in positive. Qed.

Lemma uhrig_cos N j : uhrig N j = (1 - cos (theta N j)) / 2.
Proof.
  replace (theta N j) with (2 * (INR j * PI / (2 * INR N + 2))).
  - unfold uhrig. rewrite cos_2a_sin. field.
  - unfold theta, delta. field. pose proof (pos_INR N). lra.
Qed.

Lemma uhrig_first N : uhrig N 0 = 0.
Proof. rewrite uhrig_cos, theta_first, cos_0. lra. Qed.

Lemma uhrig_last N : uhrig N (S N) = 1.
Proof. rewrite uhrig_cos, theta_last, cos_PI. lra. Qed.

Lemma uhrig_range N j : 0 <= uhrig N j <= 1.
Proof. rewrite uhrig_cos. pose proof (COS_bound (theta N j)). lra. Qed.

Lemma uhrig_before N j : uhrig N j = (1 - cos (delta N / 2) * cos (phi N j) - sin (delta N / 2) * sin (phi N j)) / 2.
Proof. rewrite uhrig_cos, theta_before, cos_minus. field. Qed.

Lemma gap_sin N j : gap N j = sin (delta N / 2) * sin (phi N j).
Proof. unfold gap. rewrite (uhrig_before N j), uhrig_cos, theta_after, cos_plus. field. Qed.

Lemma gap_positive N j : (j <= N)%nat -> 0 < gap N j.
Proof.
  intros. rewrite gap_sin. apply Rmult_lt_0_compat; [apply sin_half_delta_positive|now apply sin_phi_positive].
Qed.

Lemma gap_mirror N j : (j <= N)%nat -> gap N (N - j) = gap N j.
Proof. intros. now rewrite !gap_sin, phi_mirror, sin_PI_x. Qed.

Lemma uhrig_mirror N j : (j <= S N)%nat -> uhrig N (S N - j) = 1 - uhrig N j.
Proof.
  intros below. rewrite !uhrig_cos.
  replace (theta N (S N - j)) with (PI - theta N j).
  - rewrite Rtrigo_facts.cos_pi_minus. field.
  - rewrite <- (theta_last N). unfold theta. rewrite minus_INR by assumption. ring.
Qed.

Lemma uhrig_increasing N i j : (i < j <= S N)%nat -> uhrig N i < uhrig N j.
Proof.
  intros [before below]. induction before as [|j before IH].
  - pose proof (gap_positive N i ltac:(lia)) as positive. unfold gap in positive. lra.
  - pose proof (gap_positive N j ltac:(lia)) as positive. unfold gap in positive. specialize (IH ltac:(lia)). lra.
Qed.

Lemma uhrig_monotone N i j : (i <= j <= S N)%nat -> uhrig N i <= uhrig N j.
Proof. intros order. destruct (Nat.eq_dec i j) as [->|other]; [lra|]. apply Rlt_le, uhrig_increasing. lia. Qed.
