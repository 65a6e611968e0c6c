(* The real and the imaginary part of (x + i y)^n, and the top frequency of (p + x cos a + y sin a)^n. *)
From Coquelicot Require Import Coquelicot.
From QDD Require Export Rolle.
Open Scope R_scope.

Fixpoint part (imaginary : bool) (n : nat) (x y : R) : R :=
  match n with
  | O => if imaginary then 0 else 1
  | S m => if imaginary then x * part true m x y + y * part false m x y else x * part false m x y - y * part true m x y
  end.

Lemma part_polar radius a n :
  part false n (radius * cos a) (radius * sin a) = radius ^ n * cos (INR n * a)
  /\ part true n (radius * cos a) (radius * sin a) = radius ^ n * sin (INR n * a).
Proof.
  induction n as [|n [real imaginary]]; [simpl; rewrite Rmult_0_l, cos_0, sin_0; split; ring|].
  rewrite S_INR, Rmult_plus_distr_r, Rmult_1_l, cos_plus, sin_plus. cbn [part pow]. rewrite real, imaginary.
  split; ring.
Qed.

(* If the argument of x + i y is at most a, that of its n-th power stays below a right angle. *)
Lemma real_part_positive a u n :
  0 < a < PI / 2 -> INR n * a < PI / 2 -> -1 <= u <= 1 -> 0 < part false n (cos a) (sin a * u).
Proof.
  intros acute narrow range. set (b := atan (tan a * u)).
  assert (0 < cos a) by (apply cos_gt_0; lra). assert (0 < tan a) by (apply tan_gt_0; lra).
  assert (monotone :
    forall s t, s <= t -> atan s <= atan t) by (intros s t [less| ->]; [now apply Rlt_le, atan_increasing|lra]).
  assert (- a <= b <= a).
  { rewrite <- (atan_tan a) at 1 2 by lra. rewrite <- atan_opp. split; apply monotone; nra. }
  assert (0 < cos b) by (apply cos_gt_0; lra).
  replace (cos a) with (cos a / cos b * cos b) by (field; lra).
  replace (sin a * u) with (cos a / cos b * sin b).
  - rewrite (proj1 (part_polar _ _ _)). pose proof (pos_INR n).
    apply Rmult_lt_0_compat; [now apply pow_lt, Rdiv_lt_0_compat|apply cos_gt_0; nra].
  - transitivity (cos a * tan b); [unfold tan; field; lra|]. unfold b. rewrite tan_atan. unfold tan. field. lra.
Qed.

Lemma part_derivative x y n : forall imaginary,
  is_derive (part imaginary n x) y ((if imaginary then 1 else -1) * INR n * part (negb imaginary) (pred n) x y).
Proof.
  induction n as [|n IH]; intros imaginary; [simpl; auto_derive; [easy|ring]|].
  pose proof (IH true) as of_imaginary. pose proof (IH false) as of_real. rewrite S_INR.
  destruct imaginary; cbn [part negb pred] in *; (auto_derive; [repeat split; eexists; eassumption|]);
    rewrite (is_derive_unique (fun y : R => part true n x y) _ _ of_imaginary), (is_derive_unique (fun y :
      R => part false n x y) _ _ of_real);
    (destruct n; [simpl; ring|cbn [part pred]; ring]).
Qed.

(* Each derivative exchanges the two parts. After an odd number, the imaginary part has become a real one. *)
Lemma steep_part a rest : 0 < a < PI / 2 -> INR rest * a < PI / 2 -> forall k c, c <> 0 ->
  steep 0 1 k (fun t => c * part (Nat.odd k) (k + rest) (cos a) (sin a * (2 * t - 1))).
Proof.
  intros acute narrow. induction k as [|k IH]; intros c nonzero.
  - intros t range. apply nonzero_product; [assumption|]. apply Rgt_not_eq, real_part_positive; (assumption || lra).
  - set (slope := c * (2 * sin a) * ((if Nat.odd (S k) then 1 else -1) * INR (S k + rest))).
    exists (fun t => slope * part (Nat.odd k) (k + rest) (cos a) (sin a * (2 * t - 1))). split.
    + intros t _. pose proof (part_derivative (cos a) (sin a * (2 * t + - (1))) (S k + rest) (Nat.odd (S k))) as
        derivative.
      rewrite Nat.negb_odd, Nat.even_succ in derivative. unfold slope.
      change (pred (S k + rest)) with (k + rest)%nat in *.
      generalize dependent (S k + rest)%nat. intros degree _ derivative. auto_derive; [eexists; eassumption|].
      rewrite (is_derive_unique (fun y : R => part _ degree (cos a) y) _ _ derivative). unfold Rminus. ring.
    + apply IH. assert (0 < sin a) by (apply sin_gt_0; lra).
      apply nonzero_product; apply nonzero_product; try lra; [destruct (Nat.odd (S k)); lra|now apply not_0_INR].
Qed.

(* The part that is even in y is a cosine polynomial, and the odd part is a sine polynomial. *)
Lemma top_frequency p x y n :
  exists even odd, trig false (S n) even /\ trig true (S n) odd /\ forall a sign, sign = 1 \/ sign = -1 ->
  (p + x * cos a + sign * y * sin a) ^ S n
  = / 2 ^ n * (part false (S n) x y * wave false (S n) a + sign * part true (S n) x y * wave true (S n) a) + even a +
    sign * odd a.
Proof.
  induction n as [|n (even & odd & even_trig & odd_trig & expansion)].
  - exists (fun _ => p), (fun _ => 0). repeat split; [apply trig_constant|apply span_zero|].
    intros a sign _. simpl. rewrite !Rmult_1_l. field.
  - set (A := / 2 ^ n * part false (S n) x y). set (B := / 2 ^ n * part true (S n) x y).
    assert (assemble : forall sine top below same other, trig sine (S n) same -> trig (negb sine) (S n) other ->
      trig sine (S (S n)) (fun a => top * wave sine (S n) a + (below * wave sine n a
        + (p * same a + (x * (cos a * same a) + y * (sin a * other a)))))).
    { intros sine top below same other same_trig other_trig%trig_times_sin. rewrite negb_involutive in other_trig.
      do 2 (constructor; [lia|]).
      eapply (span_linear _ p 1 same); [apply (span_weaken (S n)); auto| |intros; now rewrite Rmult_1_l].
      now apply (span_linear _ x y _ _ _ (trig_times_cos _ _ _ same_trig) other_trig). }
    eexists _, _. split; [apply (assemble false (p * A) ((x * A + y * B) / 2) even odd); assumption|].
    split; [apply (assemble true (p * B) ((x * B - y * A) / 2) odd even); assumption|].
    intros a sign is_sign. cbn beta. rewrite <- tech_pow_Rmult, expansion by assumption.
    destruct (neighbour_frequencies false n a) as [-> ->], (neighbour_frequencies true n a) as [-> ->].
    rewrite cos_plus, cos_minus, sin_plus, sin_minus. unfold A, B, wave. cbn [part pow].
    pose proof (pow_nonzero 2 n ltac:(lra)). destruct is_sign as [-> | ->]; now field.
Qed.
