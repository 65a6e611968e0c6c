(* Step 1: in the Cayley transform of a block, a word has an even length exactly if its type anticommutes with the
   product of the pulses of odd order. *)
From QDD Require Export Blocks Cayley.
Open Scope R_scope.

Section Parity.
  Context {n : nat}.

  (* Reversing time and conjugating by the mirror inverts a block. *)
  Lemma time_reversal (levels : list (level n)) :
    mul (scaled (turn (mirror levels) 1 (-1)) (block levels)) (block levels) = unity.
  Proof.
    induction levels as [|[P N] inner IH]; cbn [block mirror].
    - rewrite <- (scaled_one free) at 2. rewrite (scaled_ext _ (fun _ => -1)), free_add.
      + extensionality w. unfold scaled, free. destruct w; simpl; [field|ring].
      + intros l. unfold turn. rewrite anticommute_comm, anticommute_nothing. simpl. ring.
    - unfold partial. rewrite scaled_ordered. apply ordered_inverse. intros j below.
      replace (S N - 1 - j)%nat with (N - j)%nat by lia.
      rewrite <- (scaled_unity (turn P (N - j) (gap N (N - j)))), <- IH, scaled_mul, !scaled_scaled.
      f_equal. apply scaled_ext. intros l. unfold turn, alternation.
      rewrite gap_mirror, minus_one_difference, (minus_one_power N), <- Nat.negb_odd by lia.
      destruct (Nat.odd N); rewrite ?(anticommute_comm l (product _ _)), ?anticommute_product, <- ?(anticommute_comm l);
        destruct (anticommute l P), (anticommute l (mirror inner)); simpl; ring.
  Qed.

  Theorem parity (levels : list (level n)) C w :
    cayley (block levels) C -> C w <> 0 -> Nat.even (length w) = anticommute (type_of w) (mirror levels).
  Proof.
    intros transform nonzero.
    pose proof (cayley_inverse _ (block_empty levels) C transform _ (time_reversal levels) w) as negated.
    unfold scaled in negated. rewrite weight_turn, minus_one_power in negated.
    destruct (Nat.even (length w)), (anticommute (type_of w) (mirror levels)); simpl in negated; auto; lra.
  Qed.
End Parity.
