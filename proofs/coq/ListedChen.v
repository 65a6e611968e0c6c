(* Chen's identity for a listed sequence: its integrals are the coefficients of a product with one factor a step. *)
From Coquelicot Require Import Coquelicot.
From QDD Require Export Blocks Chen ListedClaims.
Open Scope R_scope.

Definition sign (l frame : pauli) : R := if clash l frame then -1 else 1.
Definition on_one_qubit (w : list pauli) : list (paulis 1) := map (fun l => (l, tt)) w.

(* The series A, continued by free evolution in a frame. *)
Definition continued (span : R) (frame : pauli) (A : series (paulis 1)) : series (paulis 1) :=
  mul (scaled (fun l : paulis 1 => span * sign (fst l) frame) free) A.

Fixpoint evolved (steps : list step) (frame : pauli) (A : series (paulis 1)) : series (paulis 1) :=
  match steps with
  | [] => A
  | (span, pulse) :: later => evolved later (times frame pulse) (continued span frame A)
  end.

Lemma sign_times l frame pulse : sign l (times frame pulse) = sign l frame * sign l pulse.
Proof. destruct l as [[] []], frame as [[] []], pulse as [[] []]; unfold sign; simpl; ring. Qed.

Lemma modulation_before steps l t : forall start,
  List.Forall (fun s => 0 < fst s) steps -> t < start -> listed_modulation steps l start t = 0.
Proof.
  induction steps as [|[span pulse] later IH]; intros start positive early; [reflexivity|].
  inversion positive as [|? ? first others]. simpl in *. rewrite IH by (assumption || lra).
  unfold indicator. destruct (Rle_dec start t); lra.
Qed.

Lemma reaches_listed (f : paulis 1 -> R -> R) steps : forall frame a A,
  List.Forall (fun s => 0 < fst s) steps ->
  (forall l t, a < t -> f l t = sign (fst l) frame * listed_modulation steps (fst l) a t) ->
  reaches f a A -> reaches f (a + duration steps) (evolved steps frame A).
Proof.
  induction steps as [|[span pulse] later IH]; intros frame a A positive modulated before; [now rewrite Rplus_0_r|].
  inversion positive as [|? ? first others]. cbn [fst] in first.
  cbn [duration fold_right evolved fst]. rewrite <- Rplus_assoc. apply IH; [assumption| |].
  - intros ? t late. rewrite modulated, sign_times by lra. cbn [listed_modulation]. unfold indicator, sign.
    destruct (Rle_dec a t), (Rlt_dec t (a + span)); try lra; ring.
  - unfold continued. rewrite (scaled_ext _ (fun l : paulis 1 => (a + span - a) * sign (fst l) frame)) by (intros; ring).
    apply (reaches_constant f (fun l : paulis 1 => sign (fst l) frame)); [lra| |assumption].
    intros ? t inside. rewrite modulated by lra. cbn [listed_modulation]. rewrite modulation_before by (assumption || lra).
    unfold indicator. destruct (Rle_dec a t), (Rlt_dec t (a + span)); lra.
Qed.

Theorem listed_chen steps w : is_sequence steps -> listed_coefficient steps w = evolved steps Id unity (on_one_qubit w).
Proof.
  intros [positive whole]. apply reaches_integral. replace 1 with (0 + duration steps) at 1 by lra.
  apply reaches_listed; [assumption| |apply reaches_start].
  intros [[[] []] rest] t _; unfold sign; simpl; ring.
Qed.

(* The sum over the cuts of a word, by Horner's rule. The letter after the first j has the factor c/(j+1). *)
Fixpoint horner {letter} (c : letter -> R) (A : series letter) (j : nat) (w : list letter) : R :=
  match w with
  | [] => A []
  | l :: earlier => A w + c l / INR (S j) * horner c A (S j) earlier
  end.

Lemma horner_cuts {letter} (c : letter -> R) A w : forall j,
  horner c A j w = cuts (fun u v => weight c u * (INR (fact j) / INR (fact (j + length u))) * A v) w.
Proof.
  induction w as [|l w IH]; intros j; cbn [horner cuts length weight fold_right]; rewrite Nat.add_0_r;
    pose proof (INR_fact_neq_0 j); [now field|].
  f_equal; [now field|]. rewrite IH, <- cuts_scale. apply cuts_ext. intros u v _.
  rewrite Nat.add_succ_comm, (fact_simpl j), mult_INR. fold (weight c u). field.
  split; [apply INR_fact_neq_0|now apply not_0_INR].
Qed.

Lemma continued_horner span frame A w :
  continued span frame A w = horner (fun l : paulis 1 => span * sign (fst l) frame) A 0 w.
Proof. rewrite horner_cuts. apply cuts_ext. intros u v _. unfold scaled, free, Rdiv. simpl. ring. Qed.
