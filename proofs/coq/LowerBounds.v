(* The lower bounds on the orders of QDD, for all N1 and N2: steps 1 and 2 for its two levels. *)
From QDD Require Export Quadratic OuterLemma.
Import Claims.
Open Scope nat_scope.

(* If the type of a word anticommutes with P, the word is longer than N. *)
Definition protected {n} (P : paulis n) (N : nat) (w : list (paulis n)) : Prop :=
  anticommute (type_of w) P = true -> N < length w.

Lemma protected_multiplicative {n} (P : paulis n) N : multiplicative (protected P N).
Proof.
  unfold protected. split; [simpl; now rewrite anticommute_nothing|]. intros u v.
  rewrite type_of_app, anticommute_product, app_length.
  destruct (anticommute (type_of u) P), (anticommute (type_of v) P); simpl; intuition lia.
Qed.

(* If all the factors inside a level are odd, it has its full order. Around free evolution, this is the lemma of Yang
   and Liu. *)
Lemma full_order {n} (P : paulis n) N inner :
  mirror inner = nothing -> supported (protected P N) (block ((P, N) :: inner)).
Proof.
  intros symmetric w nonzero. destruct (cayley_exists _ (block_empty inner)) as [C transform].
  enough (may_survive P N (fun _ => True) (fun _ => True) (fun _ => False) w) as [_ [[]|[_ long]]] by assumption.
  apply (survivors P N (block inner) C); try easy; [apply block_empty|tauto|].
  intros u odd%(parity inner C u transform). now rewrite odd, symmetric, anticommute_comm, anticommute_nothing.
Qed.

Lemma inner_protected N1 : supported (protected (on_one Z) N1) (block (inner_levels N1)).
Proof. now apply full_order. Qed.

Lemma inner_factors_protected N1 C : cayley (block (inner_levels N1)) C -> supported (protected (on_one Z) N1) C.
Proof.
  intros transform. apply (supported_cayley _ (block_empty _) C transform).
  - apply protected_multiplicative.
  - apply inner_protected.
Qed.

Section Bounds.
  Variables N1 N2 : nat.
  Notation word := (list (paulis 1)).

  Lemma by_the_inner_level : supported (protected (on_one Z) N1) (qdd N1 N2).
  Proof. apply supported_partial; [apply protected_multiplicative|apply inner_protected]. Qed.

  Lemma by_the_outer_level : Nat.odd N1 = false -> supported (protected (on_one X) N2) (qdd N1 N2).
  Proof. intros even. apply full_order. cbn [mirror inner_levels]. now rewrite even. Qed.

  Theorem x_bound : survivors_exceed N1 N2 X N1.
  Proof. intros w long%by_the_inner_level typed. apply long. now rewrite typed. Qed.

  (* For odd N2, parity rules out the length N1 + 1 for the type Y. *)
  Lemma extra_y_order : Nat.odd N2 = true -> survivors_exceed N1 N2 Y (N1 + 1).
  Proof.
    intros odd. destruct (cayley_exists _ (block_empty (qdd_levels N1 N2))) as [C transform].
    set (Q := fun w : word => protected (on_one Z) N1 w /\ (type_of w = on_one Y -> N1 + 1 < length w)).
    enough (support : supported Q (qdd N1 N2)) by now intros w [_ long]%support.
    apply (supported_by_cayley _ (block_empty _) C transform).
    - destruct (protected_multiplicative (on_one Z) N1) as [empty closed]. split; [now split|].
      intros u v [long_u longer_u] [long_v longer_v]. split; [auto|].
      destruct u as [|first u]; [assumption|]. destruct v as [|second v]; [now rewrite app_nil_r|].
      revert long_u long_v. unfold protected. rewrite type_of_app, app_length.
      destruct (type_of (first :: u)) as [[[] []] []], (type_of (second :: v)) as [[[] []] []]; simpl; try easy;
        intuition lia.
    - intros w nonzero.
      pose proof (supported_cayley _ (block_empty _) C transform _ (protected_multiplicative _ _) by_the_inner_level w
        nonzero) as long.
      split; [assumption|]. intros typed. pose proof (parity _ C w transform nonzero) as side.
      unfold protected in long. rewrite typed in long, side. specialize (long eq_refl).
      enough (length w <> S N1) by lia. intros size. cbn [mirror qdd_levels inner_levels] in side.
      rewrite size, Nat.even_succ, odd in side. now destruct (Nat.odd N1).
  Qed.

  Theorem y_bound_holds : survivors_exceed N1 N2 Y (y_bound N1 N2).
  Proof.
    intros w nonzero typed. unfold y_bound.
    assert ((if Nat.odd N2 then N1 + 1 else N1) < length w).
    { destruct (Nat.odd N2) eqn:odd; [now apply extra_y_order|]. apply (by_the_inner_level w nonzero).
    now rewrite typed. }
    destruct (Nat.odd N1) eqn:odd; [assumption|]. apply Nat.max_lub_lt; [assumption|].
    apply (by_the_outer_level odd w nonzero). now rewrite typed.
  Qed.

  (* The open case. For odd N1, the even factors are those of the types X and Y. Each is longer than N1, and a product
     of the type Z has none of them, or at least two. *)
  Lemma open_case_bound : Nat.odd N1 = true -> survivors_exceed N1 N2 Z (Nat.min (2 * N1 + 1) N2).
  Proof.
    intros odd w nonzero typed. destruct (cayley_exists _ (block_empty (inner_levels N1))) as [C transform].
    set (even := fun u : word => (if anticommute (type_of u) (on_one Z) then N1 else 2 * N1 + 1) < length u).
    assert (may_survive (on_one X) N2 (protected (on_one Z) N1) (fun _ => True) even w) as [_ kind].
    { apply (survivors _ _ (block (inner_levels N1)) C); try easy;
      [apply block_empty|apply protected_multiplicative| |].
      - intros u v. unfold even, protected. rewrite type_of_app, anticommute_product, app_length.
        destruct (anticommute (type_of u) (on_one Z)), (anticommute (type_of v) (on_one Z)); simpl; intuition lia.
      - intros u factor. pose proof (inner_factors_protected N1 C transform u factor) as long. split; [assumption|].
        rewrite (parity _ C u transform factor). cbn [mirror inner_levels]. rewrite odd, product_nothing_l.
        unfold even, protected in *. destruct (anticommute (type_of u) (on_one Z)); auto. }
    unfold even in kind. rewrite typed in kind. apply Nat.min_lt_iff. destruct kind as [long|[_ long]]; auto.
  Qed.

  Theorem z_bound : survivors_exceed N1 N2 Z (if Nat.odd N1 then Nat.min (2 * N1 + 1) N2 else N2).
  Proof.
    destruct (Nat.odd N1) eqn:odd; [now apply open_case_bound|].
    intros w long%(by_the_outer_level odd) typed. apply long. now rewrite typed.
  Qed.
End Bounds.
