(* Step 3: the rule, level by level, and the nested theorem. *)
From QDD Require Import Chen Parity OuterLemma Costs.
Open Scope nat_scope.

Section Rule.
  Context {n : nat}.
  Variable allowed : paulis n -> bool.
  Notation word := (list (paulis n)).

  (* A word in the allowed letters is at least as long as the table says for its type. *)
  Definition obeys (table : paulis n -> cost) (w : word) : Prop :=
    forallb allowed w = true -> within (table (type_of w)) (length w).

  Lemma obeys_cheapest m : multiplicative (obeys (cheapest m)).
  Proof.
    split; [intros _; apply cheapest_nothing|]. intros u v first second. unfold obeys.
    rewrite forallb_app, andb_true_iff, type_of_app, app_length. intros []. apply cheapest_product; auto.
  Qed.

  Lemma obeys_some_even m rho u v :
    obeys (some_even m rho) u /\ obeys (cheapest m) v \/ obeys (cheapest m) u /\ obeys (some_even m rho) v ->
    obeys (some_even m rho) (u ++ v).
  Proof.
    unfold obeys. rewrite forallb_app, andb_true_iff, type_of_app, app_length.
    intros [[]|[]] []; [|rewrite product_comm, Nat.add_comm]; apply some_even_product; auto.
  Qed.

  Lemma obeys_letters m w : (forall l, allowed l = true -> within (m l) 1) -> obeys (cheapest m) w.
  Proof.
    intros letters. destruct (obeys_cheapest m) as [empty closed]. induction w as [|l w IH]; [assumption|].
    apply (closed [l]); [|assumption]. unfold obeys. simpl. rewrite andb_true_r, product_nothing_r.
    intros. now apply cheapest_factor, letters.
  Qed.

  (* What the tables say about the factors of a block's Cayley transform. *)
  Definition as_factor (levels : list (level n)) (u : word) : Prop :=
    let m := factor_costs allowed levels in
    obeys (cheapest m) u /\ obeys (if Nat.even (length u) then some_even m (mirror levels) else all_odd m (mirror
      levels)) u.

  (* In free evolution every factor is odd, and can be cut into its letters. *)
  Lemma free_factors C : cayley (block []) C -> supported (as_factor []) C.
  Proof.
    intros transform u odd%(parity [] C u transform). unfold as_factor. rewrite odd. simpl.
    rewrite anticommute_comm, anticommute_nothing.
    split; apply obeys_letters; intros l ->; [|rewrite anticommute_comm, anticommute_nothing]; simpl; lia.
  Qed.

  Lemma level_factors P N inner C D :
    cayley (block inner) C -> supported (as_factor inner) C ->
    cayley (block ((P, N) :: inner)) D -> supported (obeys (factor_costs allowed ((P, N) :: inner))) D.
  Proof.
    intros inner_transform factors transform u nonzero letters.
    set (m := factor_costs allowed inner).
    assert (may_survive P N (obeys (cheapest m)) (obeys (all_odd m (mirror inner))) (obeys (some_even m (mirror
      inner))) u)
      as [_ kind].
    { apply (supported_cayley _ (block_empty _) D transform); [| |assumption].
      - apply may_survive_multiplicative; try apply obeys_cheapest. apply obeys_some_even.
      - apply (survivors P N _ C); try apply obeys_cheapest; [apply block_empty|assumption|apply obeys_some_even|].
        intros v [any kind]%factors. split; [assumption|]. now destruct (Nat.even (length v)). }
    cbn [factor_costs]. rewrite tabulate_same, <- (parity _ D u transform nonzero). apply within_parity, within_least.
    destruct kind as [even|[odd long]]; [right; now apply even|left]. apply within_max; [now apply odd|].
    destruct (anticommute (type_of u) P); [now apply long|].
    destruct u; [|simpl; lia]. destruct nonzero. apply (cayley_empty _ (block_empty _) D transform).
  Qed.

  Lemma all_factors levels : forall C, cayley (block levels) C -> supported (as_factor levels) C.
  Proof.
    induction levels as [|[P N] inner IH]; [apply free_factors|]. intros D transform u nonzero.
    destruct (cayley_exists _ (block_empty inner)) as [C inner_transform].
    pose proof (level_factors P N inner C D inner_transform (IH C inner_transform) transform u nonzero) as bound.
    pose proof (parity _ D u transform nonzero) as side. split; [intros letters; now apply cheapest_factor, bound|].
    destruct (Nat.even (length u)); intros letters.
    - apply some_even_factor; auto.
    - apply cheapest_factor. rewrite <- side. auto.
  Qed.
End Rule.

Theorem rule_is_sound : nested_theorem_claim.
Proof.
  intros n allowed levels w letters short. rewrite chen. apply NNPP. intros nonzero. apply short.
  destruct (cayley_exists _ (block_empty levels)) as [C transform].
  apply (supported_by_cayley _ (block_empty levels) C transform _ (obeys_cheapest allowed _)); try assumption.
  now intros u [any _]%(all_factors allowed levels C transform).
Qed.
