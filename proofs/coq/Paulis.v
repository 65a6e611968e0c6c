(* Paulis up to phase form a group in which each is its own inverse, and anticommutation is bilinear. *)
From QDD Require Export Sums Claims NestedClaims.
Open Scope R_scope.

Lemma product_assoc {n} (a b c : paulis n) : product (product a b) c = product a (product b c).
Proof. induction n as [|n IH]; simpl; [reflexivity|]. unfold times. simpl. now rewrite IH, !xorb_assoc. Qed.

Lemma product_comm {n} (a b : paulis n) : product a b = product b a.
Proof.
  induction n as [|n IH]; simpl; [reflexivity|]. unfold times.
  now rewrite IH, (xorb_comm (fst (fst a))), (xorb_comm (snd (fst a))).
Qed.

Lemma product_nothing_l {n} (a : paulis n) : product nothing a = a.
Proof. induction n as [|n IH]; simpl; [now destruct a|]. rewrite IH. now destruct a as [[[] []] rest]. Qed.

Lemma product_nothing_r {n} (a : paulis n) : product a nothing = a.
Proof. now rewrite product_comm, product_nothing_l. Qed.

Lemma product_self {n} (a : paulis n) : product a a = nothing.
Proof. induction n as [|n IH]; simpl; [reflexivity|]. rewrite IH. now destruct a as [[[] []] rest]. Qed.

Lemma product_swap {n} (a b c : paulis n) : product (product a b) c = product (product a c) b.
Proof. now rewrite !product_assoc, (product_comm b). Qed.

Lemma anticommute_comm {n} (a b : paulis n) : anticommute a b = anticommute b a.
Proof.
  induction n as [|n IH]; simpl; [reflexivity|]. rewrite IH. f_equal.
  now destruct (fst a) as [[] []], (fst b) as [[] []].
Qed.

Lemma anticommute_product {n} (a b c : paulis n) :
  anticommute (product a b) c = xorb (anticommute a c) (anticommute b c).
Proof.
  induction n as [|n IH]; simpl; [reflexivity|]. rewrite IH.
  now destruct (fst a) as [[] []], (fst b) as [[] []], (fst c) as [[] []],
    (anticommute (snd a) (snd c)), (anticommute (snd b) (snd c)).
Qed.

Lemma anticommute_nothing {n} (a : paulis n) : anticommute nothing a = false.
Proof. rewrite <- (product_self a), anticommute_product. apply xorb_nilpotent. Qed.

Lemma type_of_app {n} (u v : list (paulis n)) : type_of (u ++ v) = product (type_of u) (type_of v).
Proof. induction u as [|l u IH]; simpl; [now rewrite product_nothing_l|]. now rewrite IH, product_assoc. Qed.

Lemma all_paulis_complete {n} (a : paulis n) : In a (all_paulis n).
Proof.
  induction n as [|n IH]; [destruct a; now left|].
  destruct a as [p rest]. apply (in_prod [Id; X; Y; Z]); [|apply IH]. destruct p as [[] []]; simpl; auto.
Qed.

Lemma is_nothing_iff {n} (a : paulis n) : is_nothing a = true <-> a = nothing.
Proof.
  induction n as [|n IH]; simpl; [now destruct a|].
  destruct a as [p rest]. simpl. rewrite andb_true_iff, IH. split.
  - intros [trivial ->]. now destruct p as [[] []].
  - now intros [= -> ->].
Qed.

Lemma tabulate_same {n} (f : paulis n -> cost) c : tabulate f c = f c.
Proof. induction n as [|n IH]; [now destruct c|]. destruct c as [[[] []] rest]; simpl; now rewrite IH. Qed.

Lemma alternation_xorb a b j : alternation (xorb a b) j = alternation a j * alternation b j.
Proof. destruct a, b; simpl; rewrite ?minus_one_square; ring. Qed.

(* The word 0...0, whose letters are the bath's own Hamiltonian. *)
Definition idle {n} (count : nat) : list (paulis n) := repeat nothing count.

Lemma idle_length {n} count : length (@idle n count) = count.
Proof. apply repeat_length. Qed.

Lemma idle_type {n} count : type_of (@idle n count) = nothing.
Proof. induction count as [|count IH]; simpl; [reflexivity|]. now rewrite product_nothing_l. Qed.

Lemma idle_parts {n} (u v : list (paulis n)) count : u ++ v = idle count -> u = idle (length u) /\ v = idle (length v).
Proof.
  intros cut. symmetry in cut. apply repeat_eq_app in cut. now destruct cut.
Qed.
