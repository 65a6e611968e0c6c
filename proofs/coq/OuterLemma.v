(* Step 2: a level cancels the products of factors of odd length that anticommute with its pulse, up to its order. *)
From QDD Require Export Blocks Cayley Differences.
Open Scope R_scope.

Lemma at_middles_cuts {letter} N sine odd n (w : list letter) : forall (f : _ -> _ -> nat -> R),
  (forall u v, u ++ v = w -> at_middles N sine odd n (f u v)) ->
  at_middles N sine odd n (fun j => cuts (fun u v => f u v j) w).
Proof.
  induction w as [|l w IH]; intros f terms; simpl; [now apply terms|].
  apply at_middles_plus; [now apply terms|]. apply (IH (fun u => f (l :: u))). intros u v <-. now apply terms.
Qed.

Section OuterLemma.
  Context {n : nat}.
  Variables (P : paulis n) (N : nat) (U C : series (paulis n)).
  Hypothesis starts_with_one : U [] = 1.
  Hypothesis transform : cayley U C.
  Let F := partial P N U.
  Let beta (w : list (paulis n)) := anticommute (type_of w) P.

  (* What the factor u, followed by the word v, adds in the interval j. *)
  Definition gain (u v : list (paulis n)) (j : nat) : R :=
    gap N j ^ length u * alternation (beta u) j * C u * (F (S j) v + F j v).

  Lemma recurrence w j : F (S j) w - F j w = cuts (fun u v => gain u v j) w.
  Proof.
    unfold F, partial at 1. cbn [ordered]. rewrite (cayley_step U C transform). unfold add at 1.
    fold (partial P N U j). ring_simplify. apply cuts_ext. intros u v _. unfold scaled at 1. now rewrite weight_turn.
  Qed.

  Lemma summed_gains w : w <> [] -> F (S N) w = cuts (fun u v => total (S N) (gain u v)) w.
  Proof.
    intros nonempty. etransitivity; [|apply (cuts_total (S N) w (fun j u v => gain u v j))].
    rewrite <- (total_ext _ _ _ (fun j _ => recurrence w j)), (total_telescope _ (fun j => F j w)).
    destruct w; [easy|]. change (F O (_ :: _)) with 0. ring.
  Qed.

  (* An odd power of the length s_j turns a cosine polynomial into a sine polynomial. *)
  Lemma odd_gain u v : Nat.odd (length u) = true -> at_nodes N (beta v) (S (length v)) (fun j => F j v) ->
    at_middles N true (beta (u ++ v)) (S (length (u ++ v))) (gain u v).
  Proof.
    intros odd (g & member%(trig_times_sin_power (length u)) & values)%neighbour_sums. rewrite odd in member.
    exists (fun x => sin (delta N / 2) ^ length u * C u * (sin x ^ length u * g x)). split.
    - rewrite app_length, plus_n_Sm. eapply span_multiple; [exact member|reflexivity].
    - intros j. unfold gain. rewrite values, gap_sin, Rpow_mult_distr. unfold beta.
      rewrite type_of_app, anticommute_product, alternation_xorb. ring.
  Qed.

  (* A word is plain if only products of odd factors can give it. *)
  Variable plain : list (paulis n) -> Prop.
  Hypothesis plain_cuts : forall u v, plain (u ++ v) -> C u <> 0 ->
    (Nat.odd (length u) = true /\ plain v) \/ forall j, F j v = 0.

  Lemma plain_at_nodes w : plain w -> (length w <= N)%nat -> at_nodes N (beta w) (S (length w)) (fun j => F j w).
  Proof.
    induction w as [w IH] using length_induction. intros is_plain short. destruct w as [|l w].
    - unfold beta. simpl. rewrite anticommute_nothing. exists (fun _ => 1). split; [apply trig_constant|].
      intros j. unfold F. rewrite partial_empty by assumption. simpl. ring.
    - apply summed_differences; [assumption|reflexivity|].
      rewrite (functional_extensionality _ _ (recurrence (l :: w))). apply (at_middles_cuts _ _ _ _ _ gain).
      intros u v cut. rewrite <- cut in *. destruct (Req_dec (C u) 0) as [zero|nonzero].
      { apply at_middles_zero. intros. unfold gain. rewrite zero. ring. }
      destruct (plain_cuts u v is_plain nonzero) as [[odd plain_rest]|zero].
      + apply odd_gain; [assumption|]. rewrite app_length in *.
        apply IH; [|assumption|lia]. destruct u; [discriminate|simpl; lia].
      + apply at_middles_zero. intros. unfold gain. rewrite !zero. ring.
  Qed.

  Theorem outer_lemma w : plain w -> (length w <= N)%nat -> beta w = true -> F (S N) w = 0.
  Proof.
    intros is_plain short odd. pose proof (plain_at_nodes w is_plain short) as nodes.
    rewrite odd in nodes. now apply odd_ends in nodes.
  Qed.
End OuterLemma.

Section Survivors.
  (* Three things that may be known of a word: that it is a product of any factors, of odd factors only, or of
     factors of which some is even. *)
  Context {n : nat}.
  Variables (P : paulis n) (N : nat) (U C : series (paulis n)) (any odd even : list (paulis n) -> Prop).
  Hypothesis starts_with_one : U [] = 1.
  Hypothesis transform : cayley U C.
  Hypothesis any_closed : multiplicative any.
  Hypothesis odd_closed : multiplicative odd.
  Hypothesis even_absorbs : forall u v, even u /\ any v \/ any u /\ even v -> even (u ++ v).
  Hypothesis factors : supported (fun u => any u /\ if Nat.even (length u) then even u else odd u) C.

  Definition may_survive (w : list (paulis n)) : Prop :=
    any w /\ (even w \/ odd w /\ (anticommute (type_of w) P = true -> (N < length w)%nat)).

  Lemma may_survive_multiplicative : multiplicative may_survive.
  Proof.
    destruct any_closed as [any_empty any_app], odd_closed as [odd_empty odd_app]. split.
    - split; [assumption|]. right. simpl. now rewrite anticommute_nothing.
    - intros u v [any_u [even_u|[odd_u long_u]]] [any_v [even_v|[odd_v long_v]]]; split; auto. right. split; [auto|].
      rewrite type_of_app, anticommute_product, app_length.
      destruct (anticommute (type_of u) P), (anticommute (type_of v) P); simpl; intuition lia.
  Qed.

  Theorem survivors : supported may_survive (partial P N U (S N)).
  Proof.
    assert (products : forall j, supported (fun w => any w /\ (even w \/ odd w)) (partial P N U j)).
    { assert (closed : multiplicative (fun w => any w /\ (even w \/ odd w))).
      { destruct any_closed, odd_closed. split; [auto|]. intros u v [? []] [? []]; auto 6. }
      intros j. apply supported_partial, (supported_by_cayley U starts_with_one C transform); try assumption.
      intros u [any_u kind]%factors. destruct (Nat.even (length u)); auto. }
    intros w nonzero. destruct (products _ w nonzero) as [any_w kind]. split; [assumption|].
    destruct (classic (even w)) as [|not_even]; [now left|]. right. split; [tauto|]. intros anticommutes.
    apply Nat.nle_gt. intros short. apply nonzero.
    apply (outer_lemma P N U C starts_with_one transform (fun w => ~ even w)); try assumption.
    intros u v is_plain [any_u kind_u]%factors. rewrite <- Nat.negb_even. destruct (Nat.even (length u)).
    - right. intros j. apply NNPP. intros [any_v _]%products. auto.
    - left. split; [reflexivity|]. intros even_v. auto.
  Qed.
End Survivors.
