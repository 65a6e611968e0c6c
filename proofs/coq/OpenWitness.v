(* The witness of the open case: for odd N1 and N2 >= 2 N1 + 2, the word x0^N1 y0^N1 survives. *)
From QDD Require Export InnerWitnesses.
From QDD Require Import DoubleSum.
Import Claims.
Open Scope R_scope.

Lemma cuts_around_a_letter {n} (l : paulis n) after before : forall u v, u ++ v = idle before ++ l :: idle after ->
  (exists rest, u ++ rest = idle before) \/ (type_of u = l /\ v = idle (length v)).
Proof.
  induction before as [|before IH]; intros [|first u] v cut; try (left; eexists; reflexivity); injection cut as -> cut.
  - right. apply idle_parts in cut as [-> rest]. now rewrite moment_type.
  - destruct (IH u v cut) as [[rest prefix]|[typed rest]].
    + left. exists rest. exact (f_equal (cons nothing) prefix).
    + right. split; [|assumption]. change (product nothing (type_of u) = l). now rewrite product_nothing_l.
Qed.

Section OpenCase.
  Variables (N1 N2 : nat) (C : series (paulis 1)).
  Hypothesis odd : Nat.odd N1 = true.
  Hypothesis room : (2 * N1 + 2 <= N2)%nat.
  Let U := block (inner_levels N1).
  Hypothesis transform : cayley U C.
  Let F := partial (on_one X) N2 U.
  Let later := on_one X :: idle N1.
  Let earlier := on_one Y :: idle N1.

  Lemma odd_factor u : C u <> 0 -> anticommute (type_of u) (on_one Z) = false -> Nat.odd (length u) = true.
  Proof.
    intros side%(parity _ C u transform) commutes. cbn [mirror inner_levels] in side.
    rewrite odd, product_nothing_l, commutes in side. now rewrite <- Nat.negb_even, side.
  Qed.

  (* If x and y share a factor, every factor is odd, and the outer level cancels the product. *)
  Lemma shared_factor_cancels u count : type_of u = on_one Z -> (length (u ++ idle count) <= N2)%nat ->
    total (S N2) (gain (on_one X) N2 U C u (idle count)) = 0.
  Proof.
    intros typed short. destruct (Req_dec (C u) 0) as [zero|nonzero].
    { apply total_zero. intros. unfold gain. rewrite zero. ring. }
    apply (alternating_sum N2 (S (length (u ++ idle count)))); [lia|].
    replace true with (anticommute (type_of (u ++ idle count)) (on_one X)) at 2 by now rewrite type_of_app,
      idle_type, typed.
    apply odd_gain; [apply odd_factor; [assumption|now rewrite typed]|].
    apply (plain_at_nodes _ _ U C (block_empty _) transform (fun w => exists count, w = idle count)).
    - intros p q [size [first second]%idle_parts] factor. left. split; [|eauto].
      apply odd_factor; [assumption|]. now rewrite first, idle_type.
    - eauto.
    - rewrite app_length in short. lia.
  Qed.

  (* So only the cut in the middle is left. *)
  Lemma middle_cut : qdd N1 N2 (later ++ earlier) = total (S N2) (gain (on_one X) N2 U C later earlier).
  Proof.
    unfold qdd. cbn [block qdd_levels]. fold U. rewrite (summed_gains _ _ U C transform) by discriminate.
    apply (cuts_single later earlier (fun u v => total (S N2) (gain (on_one X) N2 U C u v))). intros u v cut other.
    assert (vanishing : C u = 0 -> total (S N2) (gain (on_one X) N2 U C u v) = 0).
    { intros zero. apply total_zero. intros. unfold gain. rewrite zero. ring. }
    assert (size :
      length (u ++ v) = (S N1 + S N1)%nat) by (rewrite cut, app_length; unfold later, earlier;
      now rewrite !moment_length).
    destruct u as [|first u]; [apply vanishing, (cayley_empty U (block_empty _) C transform)|].
    injection cut as -> cut.
    destruct (cuts_around_a_letter (on_one Y) N1 N1 u v cut) as [[rest prefix]|[typed idle_rest]].
    - apply vanishing, (short_factor_zero N1 C transform (on_one X) eq_refl _ rest N1);
        [exact (f_equal (cons _) prefix)|].
      apply (f_equal (@length _)) in prefix. rewrite app_length, idle_length in prefix.
      unfold later in other. rewrite moment_length in other. cbn [length] in *. lia.
    - rewrite idle_rest in *. apply shared_factor_cancels; [|lia].
      change (product (on_one X) (type_of u) = on_one Z). now rewrite typed.
  Qed.

  Lemma open_word_survives : qdd N1 N2 (later ++ earlier) <> 0.
  Proof.
    pose proof (scale_nonzero N1 N2 C transform (on_one X) eq_refl) as x_nonzero.
    pose proof (scale_nonzero N1 N2 C transform (on_one Y) eq_refl) as y_nonzero.
    set (x_scale := C (on_one X :: _) * _) in x_nonzero. set (y_scale := C (on_one Y :: _) * _) in y_nonzero.
    destruct (proj1 (Nat.odd_spec N1) odd) as [half is_odd]. assert (power : (2 * S half = S N1)%nat) by lia.
    set (A := fun j => F j earlier / (2 * y_scale)).
    rewrite middle_cut, (total_multiple _ (x_scale * (2 * y_scale)) (fun j => sin (phi N2 j) ^ (2 * S half) * (A (S j)
      + A j))).
    - apply nonzero_product; [apply nonzero_product; lra|]. apply double_sum_nonzero; try lia; unfold A.
      + change (F 0 earlier) with 0. now field.
      + intros j. rewrite power, <- Rdiv_minus_distr. unfold F, U, earlier.
        rewrite (first_gain N1 N2 C transform (on_one Y) eq_refl), (Rmult_assoc 2). fold y_scale. simpl alternation.
        now field.
    - intros j _. unfold gain, A, later. rewrite power, moment_type, moment_length, gap_sin, Rpow_mult_distr.
      unfold x_scale, F. simpl alternation. now field.
  Qed.
End OpenCase.

Theorem open_case_witness N1 N2 : Nat.odd N1 = true -> (2 * N1 + 2 <= N2)%nat -> has_witness N1 N2 Z (2 * N1 + 1).
Proof.
  intros odd room. destruct (cayley_exists _ (block_empty (inner_levels N1))) as [C transform].
  exists ((on_one X :: idle N1) ++ on_one Y :: idle N1). repeat split.
  - now rewrite type_of_app, !moment_type.
  - rewrite app_length, !moment_length. lia.
  - now apply (open_word_survives N1 N2 C).
Qed.
