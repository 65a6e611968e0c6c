(* A checker for the orders of a listed sequence, and the proof that it is sound. *)
From QDD Require Export ListedChen Polynomials.
Notation Z := Claims.Z. (* The Pauli, and not the integers. *)
Open Scope R_scope.

Definition same (a b : pauli) : bool := eqb (fst a) (fst b) && eqb (snd a) (snd b).

(* All the words of up to n letters. *)
Fixpoint words (n : nat) : list (list pauli) :=
  match n with O => [[]] | S m => [] :: flat_map (fun w => map (fun l => l :: w) [Id; X; Y; Z]) (words m) end.

(* The least common multiple of 1, ..., n. *)
Fixpoint common (n : nat) : BinNums.Z := match n with O => 1%Z | S m => Z.lcm (Z.of_nat n) (common m) end.

Section Computation.
  (* A state has a polynomial for the word w and for each of its earlier parts. That of w stands for (K D)^n times its
     coefficient, where n is its length and D the denominator. Each j <= n divides K, so all stays whole. *)
  Variables (f : poly) (K : BinNums.Z).

  Fixpoint next_value (span : poly) (frame : pauli) (j : nat) (w : list pauli) (state : list poly) : poly :=
    match w, state with
    | l :: earlier, p :: rest =>
        let factor := ((if clash l frame then -1 else 1) * (K / Z.of_nat (S j)))%Z in
        sum p (product_modulo f (multiple factor span) (next_value span frame (S j) earlier rest))
    | _, _ => [1%Z]
    end.

  Fixpoint next_state (span : poly) (frame : pauli) (w : list pauli) (state : list poly) : list poly :=
    match w, state with
    | _ :: earlier, _ :: rest => next_value span frame 0 w state :: next_state span frame earlier rest
    | _, _ => []
    end.

  Fixpoint last_state (steps : list (poly * pauli)) (frame : pauli) (w : list pauli) (state : list poly) : list poly :=
    match steps with
    | [] => state
    | (span, pulse) :: later => last_state later (times frame pulse) w (next_state span frame w state)
    end.
End Computation.

(* A non-zero multiple of the coefficient of w. *)
Definition scaled_coefficient (s : exact_sequence) (w : list pauli) : poly :=
  hd [1%Z] (last_state (polynomial s) (common (length w)) (listed s) Id w (map (fun _ => []) w)).

Definition check_order (s : exact_sequence) (error : pauli) (n : nat) (witness : list pauli) : bool :=
  forallb (fun w => if same (type w) error then is_zero (scaled_coefficient s w) else true) (words n)
  && same (type witness) error && (length witness <=? S n)%nat
  && surely_nonzero (centre s) (radius s) (scaled_coefficient s witness).

Definition check_lengths (s : exact_sequence) : bool :=
  forallb (fun each => surely_positive (centre s) (radius s) (fst each)) (listed s)
  && is_zero (fold_right (fun each => sum (fst each)) [Zneg (denominator s)] (listed s)).

Definition check (wx wy wz : list pauli) (s : exact_sequence) (x y z : nat) : bool :=
  changes_sign (centre s) (radius s) (polynomial s) && check_lengths s
  && check_order s X x wx && check_order s Y y wy && check_order s Z z wz.

Lemma same_iff a b : same a b = true <-> a = b.
Proof. now destruct a as [[] []], b as [[] []]. Qed.

Lemma words_complete n : forall w, (length w <= n)%nat -> In w (words n).
Proof.
  induction n as [|n IH]; intros [|l w] short; try (now left); try easy.
  right. apply in_flat_map. exists w. split; [apply IH; simpl in short; lia|]. destruct l as [[] []]; simpl; auto.
Qed.

Lemma common_nonzero n : common n <> 0%Z.
Proof. induction n as [|n IH]; [easy|]. cbn [common]. rewrite Z.lcm_eq_0. lia. Qed.

Lemma common_multiple n j : (j < n)%nat -> (Z.of_nat (S j) | common n)%Z.
Proof.
  induction n as [|n IH]; intros below; [lia|]. cbn [common].
  destruct (Nat.eq_dec j n) as [->|other]; [apply Z.divide_lcm_l|].
  apply Z.divide_trans with (common n); [apply IH; lia|apply Z.divide_lcm_r].
Qed.

Section States.
  Variables (f : poly) (root D : R) (n : nat).
  Hypotheses (at_a_root : value f root = 0) (nonzero : D <> 0).
  Let K := common n.

  Fixpoint stands_for (A : series (paulis 1)) (w : list pauli) (state : list poly) : Prop :=
    match w, state with
    | [], _ => A [] = 1
    | _ :: earlier, p :: rest =>
        value p root = (IZR K * D) ^ length w * A (on_one_qubit w) /\ stands_for A earlier rest
    | _, [] => False
    end.

  Lemma share j : (j < n)%nat -> IZR (K / Z.of_nat (S j)) = IZR K / INR (S j).
  Proof.
    intros below. destruct (common_multiple n j below) as [k times_k]. unfold K.
    rewrite times_k, Z.div_mul, mult_IZR, <- INR_IZR_INZ by lia. field. now apply not_0_INR.
  Qed.

  Lemma next_value_sound span frame A w : forall j state, (j + length w <= n)%nat -> stands_for A w state ->
    value (next_value f K span frame j w state) root = (IZR K * D) ^ length w
      * horner (fun l : paulis 1 => value span root / D * sign (fst l) frame) A j (on_one_qubit w).
  Proof.
    induction w as [|l w IH]; intros j state short known; [simpl in *; rewrite known; ring|].
    destruct state as [|p rest]; [easy|]. destruct known as [first others]. simpl in short.
    cbn [next_value]. rewrite value_sum, value_product, value_multiple, first, IH, mult_IZR, share by (assumption || lia).
    cbn [on_one_qubit map horner length pow fst]. fold (on_one_qubit w).
    assert (INR (S j) <> 0) by now apply not_0_INR.
    unfold sign at 2. destruct (clash l frame); now field.
  Qed.

  Lemma next_state_sound span frame A w : forall state, (length w <= n)%nat -> stands_for A w state ->
    stands_for (continued (value span root / D) frame A) w (next_state f K span frame w state).
  Proof.
    induction w as [|l w IH]; intros state short known; [cbn [stands_for] in *; now rewrite continued_horner|].
    destruct state as [|p rest]; [easy|]. split.
    - rewrite continued_horner. now apply next_value_sound.
    - apply IH; [simpl in short; lia|apply known].
  Qed.

  Lemma last_state_sound w steps : (length w <= n)%nat -> forall frame A state, stands_for A w state ->
    stands_for (evolved (map (fun each => (value (fst each) root / D, snd each)) steps) frame A) w
      (last_state f K steps frame w state).
  Proof.
    intros short. induction steps as [|[span pulse] later IH]; intros frame A state known; [assumption|].
    now apply IH, next_state_sound.
  Qed.

  Lemma first_state_sound w : stands_for unity w (map (fun _ => []) w).
  Proof. induction w as [|l w IH]; [reflexivity|]. split; [simpl; ring|assumption]. Qed.
End States.

Section Soundness.
  Variables (s : exact_sequence) (root : R).
  Hypothesis rooted : is_root s root.
  Let D := IZR (Zpos (denominator s)).

  Lemma denominator_positive : 0 < D.
  Proof. now apply IZR_lt. Qed.

  Lemma check_lengths_sound : check_lengths s = true -> is_sequence (steps_at s root).
  Proof.
    pose proof denominator_positive as above. intros [positive whole%(value_zero root)]%andb_true_iff. split.
    - apply Forall_map, Forall_forall. intros each inside. rewrite forallb_forall in positive.
      apply Rdiv_lt_0_compat; [|assumption]. eapply surely_positive_sound; [apply rooted|now apply positive].
    - enough (sums : value (fold_right (fun each => sum (fst each)) [Zneg (denominator s)] (listed s)) root
        = D * (duration (steps_at s root) - 1)) by nra.
      clear positive whole. unfold steps_at. fold D. induction (listed s) as [|each later IH]; simpl.
      + rewrite <- Pos2Z.opp_pos, opp_IZR. fold D. ring.
      + rewrite value_sum, IH. field. lra.
  Qed.

  Lemma scaled_coefficient_sound w : is_sequence (steps_at s root) ->
    value (scaled_coefficient s w) root = 0 <-> listed_coefficient (steps_at s root) w = 0.
  Proof.
    intros sequence. pose proof denominator_positive as above. rewrite listed_chen by assumption.
    pose proof (last_state_sound (polynomial s) root D (length w) (proj2 rooted) ltac:(lra) w (listed s) (le_n _) Id
      unity _ (first_state_sound root D (length w) w)) as known.
    unfold scaled_coefficient, steps_at. fold D. destruct w as [|l w].
    - replace (evolved _ _ _ _) with 1 by (symmetry; exact known).
      replace (last_state _ _ _ _ _ _) with (@nil poly); [simpl; lra|].
      generalize Id. induction (listed s) as [|[span pulse] later IH] in |- *; [reflexivity|]. intros. apply IH.
    - destruct (last_state _ _ _ _ _ _) as [|p rest]; [easy|]. destruct known as [known _]. cbn [hd]. rewrite known.
      split; [|intros ->; ring]. intros [vanishes|?]%Rmult_integral; [|assumption]. exfalso. revert vanishes.
      apply pow_nonzero, nonzero_product; [apply not_0_IZR, common_nonzero|lra].
  Qed.

  Lemma check_order_sound error n witness : is_sequence (steps_at s root) ->
    check_order s error n witness = true -> listed_order (steps_at s root) error n.
  Proof.
    intros sequence [[[vanish typed%same_iff]%andb_true_iff short%Nat.leb_le]%andb_true_iff survives]%andb_true_iff.
    split.
    - intros w of_type brief. apply scaled_coefficient_sound, value_zero; [assumption|].
      rewrite forallb_forall in vanish. specialize (vanish w (words_complete n w brief)).
      apply same_iff in of_type. now rewrite of_type in vanish.
    - intros further. apply (surely_nonzero_sound _ _ _ root (proj1 rooted) survives).
      apply scaled_coefficient_sound; auto.
  Qed.
End Soundness.

(* If the checker says true, the sequence exists and has exactly these orders. The three words are the witnesses. *)
Theorem check_is_sound wx wy wz s x y z : check wx wy wz s x y z = true -> has_exact_orders s x y z.
Proof.
  unfold check. rewrite !andb_true_iff. intros ((((signs & lengths) & of_x) & of_y) & of_z).
  split; [now apply changes_sign_sound|]. intros root rooted. apply (check_lengths_sound s root rooted) in lengths.
  split; [assumption|]. split; [|split]; eapply check_order_sound; eassumption.
Qed.

(* A sequence that is checked has as many pulses as its list, with the same product. *)
Lemma some_sequence s x y z count :
  has_exact_orders s x y z -> pulse_count (steps_at s 0) = count -> type (map snd (listed s)) = Id ->
  exists steps, pulse_count steps = count /\ type (map snd steps) = Id /\ has_orders steps x y z.
Proof.
  intros [[root rooted] orders] <- closed. exists (steps_at s root). split; [|split; [|now apply orders]].
  - unfold pulse_count, steps_at. clear. induction (listed s) as [|each later IH]; simpl; [reflexivity|].
    destruct (_ || _); simpl; congruence.
  - unfold steps_at. now rewrite map_map.
Qed.
