(* Finite sums, and a few facts about real numbers. *)
From Coq Require Export Reals List Bool Lia Lra FunctionalExtensionality Classical.
Export ListNotations.
Open Scope R_scope.

(* f 0 + ... + f (n - 1) *)
Fixpoint total (n : nat) (f : nat -> R) : R := match n with O => 0 | S m => total m f + f m end.

Lemma total_sum_f_R0 f n : sum_f_R0 f n = total (S n) f.
Proof. induction n as [|n IH]; simpl in *; lra. Qed.

Lemma total_ext n f g : (forall j, (j < n)%nat -> f j = g j) -> total n f = total n g.
Proof. induction n as [|n IH]; intros same; simpl; [|rewrite IH, same]; auto. Qed.

Lemma total_plus n f g : total n (fun j => f j + g j) = total n f + total n g.
Proof. induction n; simpl; lra. Qed.

Lemma total_scale n c f : total n (fun j => c * f j) = c * total n f.
Proof. induction n as [|n IH]; simpl; [|rewrite IH]; ring. Qed.

Lemma total_linear n a b f g h :
  (forall j, (j < n)%nat -> h j = a * f j + b * g j) -> total n h = a * total n f + b * total n g.
Proof. intros same. rewrite <- !total_scale, <- total_plus. now apply total_ext. Qed.

Lemma total_multiple n a f h : (forall j, (j < n)%nat -> h j = a * f j) -> total n h = a * total n f.
Proof. intros same. rewrite <- total_scale. now apply total_ext. Qed.

Lemma total_zero n f : (forall j, (j < n)%nat -> f j = 0) -> total n f = 0.
Proof. induction n as [|n IH]; intros zero; simpl; [|rewrite IH, zero]; auto; lra. Qed.

Lemma total_single n f i : (i < n)%nat -> (forall j, (j < n)%nat -> j <> i -> f j = 0) -> total n f = f i.
Proof.
  induction n as [|n IH]; intros inside zero; [lia|]. simpl.
  destruct (Nat.eq_dec i n) as [->|other].
  - rewrite total_zero; [lra|]. intros j below. apply zero; lia.
  - rewrite IH, (zero n); auto; try lia; lra.
Qed.

Lemma total_shift n f : total (S n) f = f O + total n (fun j => f (S j)).
Proof. induction n; simpl in *; lra. Qed.

Lemma total_reverse n f : total (S n) f = total (S n) (fun j => f (n - j)%nat).
Proof.
  induction n as [|n IH]; [reflexivity|].
  rewrite (total_shift (S n) (fun j => f (S n - j)%nat)). simpl Nat.sub at 2. rewrite <- IH. simpl. lra.
Qed.

Lemma total_telescope n f : total n (fun j => f (S j) - f j) = f n - f O.
Proof. induction n; simpl; lra. Qed.

Lemma total_swap n m (f : nat -> nat -> R) :
  total n (fun i => total m (fun j => f i j)) = total m (fun j => total n (fun i => f i j)).
Proof. induction n as [|n IH]; simpl; [symmetry; now apply total_zero|]. now rewrite IH, total_plus. Qed.

Lemma total_positive n f : (forall j, (j <= n)%nat -> 0 < f j) -> 0 < total (S n) f.
Proof.
  induction n as [|n IH]; intros positive.
  - simpl. specialize (positive O (le_n _)). lra.
  - apply Rplus_lt_0_compat; [apply IH|]; auto.
Qed.

Lemma minus_one_power j : (-1) ^ j = if Nat.even j then 1 else -1.
Proof.
  induction j as [|j IH]; [reflexivity|].
  rewrite Nat.even_succ, <- Nat.negb_even. simpl. rewrite IH. destruct (Nat.even j); simpl; ring.
Qed.

Lemma minus_one_square j : (-1) ^ j * (-1) ^ j = 1.
Proof. rewrite minus_one_power. destruct (Nat.even j); ring. Qed.

Lemma minus_one_difference n j : (j <= n)%nat -> (-1) ^ (n - j) = (-1) ^ n * (-1) ^ j.
Proof.
  intros below. replace n with (n - j + j)%nat at 2 by lia.
  now rewrite pow_add, Rmult_assoc, minus_one_square, Rmult_1_r.
Qed.

Lemma minus_one_nonzero j : (-1) ^ j <> 0.
Proof. apply pow_nonzero. lra. Qed.

Lemma nonzero_factors a b : a * b <> 0 -> a <> 0 /\ b <> 0.
Proof. intros nonzero. split; intros ->; apply nonzero; ring. Qed.

Definition nonzero_product := Rmult_integral_contrapositive_currified.
