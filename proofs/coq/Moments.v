(* The words l 0...0. Their coefficients are the moments of the modulation of l, which are sums over the pulse times. *)
From QDD Require Export Blocks Differences Rolle.
Open Scope R_scope.

(* The integral of G' against the modulation that changes sign at the Uhrig times of the order N. *)
Definition against_udd (N : nat) (G : R -> R) :
  R := total (S N) (fun i => (-1) ^ i * (G (uhrig N (S i)) - G (uhrig N i))).

Lemma against_udd_linear N a b F G H :
  (forall t, H t = a * F t + b * G t) -> against_udd N H = a * against_udd N F + b * against_udd N G.
Proof. intros same. apply total_linear. intros. rewrite !same. ring. Qed.

Lemma against_udd_mirror N G : against_udd N (fun t => G (1 - t)) = - (-1) ^ N * against_udd N G.
Proof.
  unfold against_udd. rewrite total_reverse. apply total_multiple. intros i below.
  replace (S (N - i)) with (S N - i)%nat by lia. change (N - i)%nat with (S N - S i)%nat at 2.
  rewrite !uhrig_mirror, minus_one_difference by lia.
  replace (1 - (1 - uhrig N i)) with (uhrig N i) by ring.
  replace (1 - (1 - uhrig N (S i))) with (uhrig N (S i)) by ring. ring.
Qed.

Lemma polynomial_in_cos n p : polynomial n p -> trig false n (fun x => p ((1 - cos x) / 2)).
Proof.
  apply (span_map (fun p x => p ((1 - cos x) / 2))); [reflexivity|]. intros q below. apply (span_weaken (S q)); [|lia].
  clear below. induction q as [|q IH]; [apply (trig_constant 1)|].
  apply (span_linear _ (/ 2) (- / 2) _ _ _ (span_weaken _ _ _ IH (le_S _ _ (le_n _))) (trig_times_cos _ _ _ IH)).
  intros. simpl. field.
Qed.

(* Uhrig's sequence cancels the polynomials up to its order. *)
Lemma against_udd_polynomial N p : polynomial (S N) p -> against_udd N p = 0.
Proof.
  intros member%polynomial_in_cos. unfold against_udd.
  set (g := fun x => p ((1 - cos x) / 2)) in *.
  rewrite (total_ext _ _ (fun j => (-1) ^ j * (g (theta N (S j)) - g (theta N j)))) by (intros; now rewrite !uhrig_cos).
  clearbody g.
  apply (alternating_sum N (S N)); [lia|].
  induction member as [|c q g below _ (h & h_trig & values)]; [apply at_middles_zero; intros; ring|].
  exists (fun x => -2 * c * sin (INR q * (delta N / 2)) * wave true q x + h x). split; [now constructor|].
  intros j. rewrite (Rmult_plus_distr_l _ _ (h _)), <- values. destruct (wave_ends N false q j) as [-> ->].
  rewrite cos_plus, cos_minus. simpl. ring.
Qed.

(* It does not cancel a function whose next derivative has no zero. *)
Lemma against_udd_steep N G : steep 0 1 (S N) G -> against_udd N G <> 0.
Proof.
  apply (divided_difference_nonzero 0 1 (uhrig N)).
  - apply uhrig_increasing.
  - intros. apply uhrig_range.
  - intros F H. rewrite (against_udd_linear N 1 (-1) F H); intros; ring.
  - apply against_udd_polynomial.
  - intros F early. unfold against_udd. cbn [total]. rewrite total_zero, (early N); [|lia|].
    + pose proof (minus_one_square N). nra.
    + intros i below. rewrite !early by lia. ring.
Qed.

Section Moments.
  Context {n : nat}.
  Variables (l : paulis n) (degree : nat).

  (* An antiderivative of t^degree / degree!. *)
  Definition raised (t : R) : R := / INR (fact (S degree)) * t ^ S degree.

  (* The integral of f_l t^degree / degree! over the time from a to b, which these levels fill. *)
  Fixpoint moment (levels : list (level n)) (a b : R) : R :=
    match levels with
    | [] => raised b - raised a
    | (P, N) :: inner => total (S N) (fun j => alternation (anticommute l P) j
        * moment inner (a + (b - a) * uhrig N j) (a + (b - a) * uhrig N (S j)))
    end.

  (* On the words 0...0, A is the evolution up to the time t. *)
  Definition at_time (t : R) (A : series (paulis n)) :
    Prop := forall m, A (idle m) = scaled (fun _ => t) free (@idle n m).

  Lemma at_time_start : at_time 0 unity.
  Proof. intros [|m]; unfold scaled, free; simpl; [field|ring]. Qed.

  Lemma weight_idle (k : paulis n -> R) m : weight k (idle m) = k nothing ^ m.
  Proof. induction m as [|m IH]; simpl; [reflexivity|]. now f_equal. Qed.

  Lemma free_moment k a b A : k nothing = 1 -> at_time a A ->
    let B := mul (scaled (fun l => (b - a) * k l) free) A in
    at_time b B /\ B (l :: idle degree) = A (l :: idle degree) + k l * (raised b - raised a).
  Proof.
    intros steady before B.
    assert (after : at_time b B).
    { intros m. rewrite (scaled_ext (fun _ => b) (fun _ => b - a + a)), <- free_add by (intros; ring).
      apply cuts_ext.
      intros u v [-> ->]%idle_parts. rewrite before. unfold scaled. now rewrite !weight_idle, steady, Rmult_1_r. }
    split; [assumption|].
    assert (powers : forall t, raised t = scaled (fun _ => t) free (@idle n (S degree))).
    { intros. unfold scaled, free, raised. rewrite weight_idle, idle_length. ring. }
    rewrite !powers, <- after, <- before. unfold B. change (@idle n (S degree)) with (nothing :: @idle n degree).
    rewrite !mul_cons. unfold mul at 1.
    rewrite (cuts_ext _ _ (fun u v => k l * (scaled (fun l => (b - a) * k l) free (nothing :: u) * A v))), cuts_scale.
    - unfold mul. change (scaled _ free []) with (1 * / 1). field.
    - intros u v _. unfold scaled, free. cbn [weight fold_right length]. rewrite steady. ring.
  Qed.

  Lemma block_moment levels : forall k a b A, k nothing = 1 -> at_time a A ->
    let B := mul (scaled (fun l => (b - a) * k l) (block levels)) A in
    at_time b B /\ B (l :: idle degree) = A (l :: idle degree) + k l * moment levels a b.
  Proof.
    induction levels as [|[P N] inner IH]; intros k a b A steady before; [now apply free_moment|].
    cbn [block]. cbn zeta.
    replace b with (a + (b - a) * uhrig N (S N)) at 1 by (rewrite uhrig_last; ring).
    apply (through_level (fun count B => at_time (a + (b - a) * uhrig N count) B
      /\ B (l :: idle degree) = A (l :: idle degree) + k l * total count (fun j => alternation (anticommute l P) j
           * moment inner (a + (b - a) * uhrig N j) (a + (b - a) * uhrig N (S j))))).
    - rewrite uhrig_first, Rmult_0_r, Rplus_0_r. split; [assumption|simpl; ring].
    - intros j B _ [now so_far].
      destruct (IH (fun l => k l * alternation (anticommute l P) j) (a + (b - a) * uhrig N j) (a + (b - a) * uhrig N
        (S j)) B)
        as [later gained]; [rewrite steady, anticommute_nothing; simpl; ring|assumption|].
      split; [assumption|]. rewrite gained, so_far. cbn [total]. ring.
  Qed.

  Theorem moment_formula levels : block levels (l :: idle degree) = moment levels 0 1.
  Proof.
    destruct (block_moment levels (fun _ => 1) 0 1 unity eq_refl at_time_start) as [_ formula].
    rewrite mul_unity_r, (scaled_ext _ (fun _ => 1)), scaled_one in formula by (intros; ring). rewrite formula.
    simpl. ring.
  Qed.
End Moments.

Lemma block_one_idle_letter {n} (levels : list (level n)) : block levels [nothing] = 1.
Proof.
  destruct (block_moment nothing 0 levels (fun _ => 1) 0 1 unity eq_refl at_time_start) as [time _].
  rewrite mul_unity_r, (scaled_ext _ (fun _ => 1)), scaled_one in time by (intros; ring).
  rewrite (time 1%nat : block levels [nothing] = _). unfold scaled, free. simpl. field.
Qed.

(* The first moment that Uhrig's sequence does not cancel. *)
Lemma leading_moment N : against_udd N (raised N) <> 0.
Proof. apply against_udd_steep, steep_power, Rinv_neq_0_compat, INR_fact_neq_0. Qed.

Lemma udd_witness {n} (P l : paulis n) N : anticommute l P = true -> block [(P, N)] (l :: idle N) <> 0.
Proof.
  intros anticommutes. rewrite moment_formula. cbn [moment]. rewrite anticommutes.
  replace (total _ _) with (against_udd N (raised N)); [apply leading_moment|].
  apply total_ext. intros. now rewrite !Rplus_0_l, Rminus_0_r, !Rmult_1_l.
Qed.
