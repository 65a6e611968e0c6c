(* The series of a nested sequence, as a product of scaled and conjugated copies of the block inside it. *)
From QDD Require Export Paulis Series Uhrig.
Open Scope R_scope.

Section Blocks.
  Context {n : nat}.
  Notation series := (series (paulis n)).

  (* What happens to each letter in a copy of the length s that follows j pulses P. *)
  Definition turn (P : paulis n) (j : nat) (s : R) : paulis n -> R := fun l => s * alternation (anticommute l P) j.

  Lemma weight_turn P j s w : weight (turn P j s) w = s ^ length w * alternation (anticommute (type_of w) P) j.
  Proof.
    induction w as [|l w IH]; simpl; [rewrite anticommute_nothing; simpl; ring|].
    rewrite IH, anticommute_product, alternation_xorb. unfold turn. ring.
  Qed.

  (* F_j: the first j intervals of the level (P, N) around the block U. *)
  Definition partial (P : paulis n) (N : nat) (U : series) : nat -> series :=
    ordered (fun j => scaled (turn P j (gap N j)) U).

  Fixpoint block (levels : list (level n)) : series :=
    match levels with
    | [] => free
    | (P, N) :: inner => partial P N (block inner) (S N)
    end.

  Lemma partial_empty P N U j : U [] = 1 -> partial P N U j [] = 1.
  Proof.
    intros one. unfold partial. induction j as [|j IH]; [reflexivity|].
    simpl. unfold mul, scaled at 1. simpl. rewrite IH, one. ring.
  Qed.

  Lemma block_empty levels : block levels [] = 1.
  Proof. induction levels as [|[P N] inner IH]; [apply Rinv_1|now apply partial_empty]. Qed.

  Lemma supported_partial Q P N U j : multiplicative Q -> supported Q U -> supported Q (partial P N U j).
  Proof. intros closed support. apply supported_ordered; [assumption|]. intros i. now apply supported_scaled. Qed.

  (* A copy of a level, applied to a series A, is reached from A through the copies of its intervals.
     This is the induction behind Chen's identity and behind the formula for moments. *)
  Lemma through_level (reached : nat -> series -> Prop) P N U (k : paulis n -> R) a b A :
    reached O A ->
    (forall j B, (j <= N)%nat -> reached j B ->
      reached (S j) (mul (scaled (fun l => (a + (b - a) * uhrig N (S j) - (a + (b - a) * uhrig N j))
        * (k l * alternation (anticommute l P) j)) U) B)) ->
    reached (S N) (mul (scaled (fun l => (b - a) * k l) (partial P N U (S N))) A).
  Proof.
    intros start step.
    enough (forall j, (j <= S N)%nat -> reached j (mul (scaled (fun l => (b - a) * k l) (partial P N U j)) A)) by auto.
    unfold partial. induction j as [|j IH]; intros below; simpl.
    - now rewrite scaled_unity, mul_unity_l.
    - rewrite scaled_mul, mul_assoc, scaled_scaled. erewrite scaled_ext; [apply step; [|apply IH]; lia|].
      intros l. unfold turn, gap. ring.
  Qed.
End Blocks.
