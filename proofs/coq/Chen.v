(* Chen's identity: the time-ordered integrals of a nested sequence are the coefficients of its block. *)
From Coquelicot Require Import Coquelicot.
From QDD Require Import Blocks.
Open Scope R_scope.

Lemma cuts_derivative {letter} (w : list letter) x : forall (f : R -> _ -> _ -> R) f',
  (forall u v, is_derive (fun t => f t u v) x (f' u v)) -> is_derive (fun t => cuts (f t) w) x (cuts f' w).
Proof.
  induction w as [|l w IH]; intros f f' derivative; simpl; [apply derivative|].
  apply @is_derive_plus; [apply derivative|]. apply (IH (fun t u => f t (l :: u))). intros. apply derivative.
Qed.

Section Chen.
  Context {n : nat}.
  Variable f : paulis n -> R -> R.

  (* The integrals up to t exist, and are the coefficients of A. *)
  Definition reaches (t : R) (A : series (paulis n)) : Prop :=
    A [] = 1 /\ forall l w, is_RInt (fun s => f l s * integral f w s) 0 t (A (l :: w)).

  Lemma reaches_integral t A w : reaches t A -> integral f w t = A w.
  Proof. intros [empty integrals]. destruct w as [|l w]; [easy|]. apply is_RInt_unique, integrals. Qed.

  Lemma reaches_start : reaches 0 unity.
  Proof. split; [reflexivity|]. intros l w. apply @is_RInt_point. Qed.

  Section Constant.
    (* From the time a on, each modulation f l has the constant value k l. *)
    Variables (k : paulis n -> R) (a : R) (A : series (paulis n)).
    Let evolved (t : R) : series (paulis n) := mul (scaled (fun l => (t - a) * k l) free) A.

    Lemma evolved_terms t w :
      evolved t w = cuts (fun u v => (t - a) ^ length u * (weight k u * A v / INR (fact (length u)))) w.
    Proof.
      apply cuts_ext. intros u v _. unfold scaled, free.
      rewrite (weight_product (fun _ => t - a)), weight_constant. unfold Rdiv. ring.
    Qed.

    Lemma evolved_start w : evolved a w = A w.
    Proof.
      rewrite evolved_terms, (cuts_single [] w); [simpl; field|].
      intros [|l u] v _ nonempty; [easy|]. simpl pow. ring.
    Qed.

    Lemma evolved_derivative l w t : is_derive (fun s => evolved s (l :: w)) t (k l * evolved t w).
    Proof.
      eapply is_derive_ext; [intros s; symmetry; apply evolved_terms|].
      rewrite evolved_terms, <- cuts_scale, <- Rplus_0_l. cbn [cuts].
      apply @is_derive_plus; [simpl; auto_derive; [easy|ring]|].
      apply (cuts_derivative w t (fun s u v => (s - a) ^ S (length u) * (k l * weight k u * A v / INR (fact (S (length
        u)))))).
      intros u v. rewrite fact_simpl, mult_INR. pose proof (INR_fact_neq_0 (length u)).
      assert (INR (S (length u)) <> 0) by now apply not_0_INR.
      remember (S (length u)) as degree eqn:is_degree. auto_derive; [easy|].
      replace (pred degree) with (length u) by lia. unfold Rminus. now field.
    Qed.

    Lemma evolved_continuous w t : continuous (fun s => evolved s w) t.
    Proof.
      destruct w as [|l w]; [unfold evolved, mul, scaled; simpl; apply continuous_const|].
      apply @ex_derive_continuous. eexists. apply evolved_derivative.
    Qed.

    Lemma reaches_constant b : a <= b -> (forall l s, a < s < b -> f l s = k l) -> reaches a A -> reaches b (evolved b).
    Proof.
      intros forwards constant [empty before].
      assert (evolved_empty :
        forall t, evolved t [] = 1) by (intros; rewrite evolved_terms; simpl; rewrite empty; field).
      assert (extend : forall l w t, a <= t <= b -> (forall s, a < s < t -> integral f w s = evolved s w) ->
        is_RInt (fun s => f l s * integral f w s) 0 t (evolved t (l :: w))).
      { intros l w t inside known.
        replace (evolved t (l :: w)) with (A (l :: w) + (evolved t (l :: w) - evolved a (l :: w)))
          by (rewrite evolved_start; ring).
        apply (@is_RInt_Chasles R_NormedModule _ 0 a t); [apply before|].
        apply is_RInt_ext with (fun s => k l * evolved s w).
        - rewrite Rmin_left, Rmax_right by lra. intros s between. rewrite constant, known; lra.
        - apply (is_RInt_derive (fun s => evolved s (l :: w))); intros s _; [apply evolved_derivative|].
          apply (continuous_scal_r (k l) (fun s => evolved s w)), evolved_continuous. }
      assert (known : forall w t, a <= t <= b -> integral f w t = evolved t w).
      { induction w as [|l w IH]; intros t inside; [now rewrite evolved_empty|].
        apply is_RInt_unique, extend; [assumption|]. intros. apply IH. lra. }
      split; [apply evolved_empty|]. intros l w. apply extend; [lra|]. intros. apply known. lra.
    Qed.
  End Constant.

  Lemma modulation_outside (levels : list (level n)) l t : forall a b,
    a <= b -> t < a \/ b <= t -> nested_modulation levels l a b t = 0.
  Proof.
    induction levels as [|[P N] inner IH]; intros a b forwards outside; simpl.
    - unfold indicator. destruct (Rle_dec a t), (Rlt_dec t b); lra.
    - rewrite total_sum_f_R0. apply total_zero. intros j below.
      pose proof (uhrig_range N j). pose proof (uhrig_range N (S j)). pose proof (uhrig_monotone N j (S j) ltac:(lia)).
      rewrite IH; [ring|nra|destruct outside; [left|right]; nra].
  Qed.

  (* Within one interval of a level, only that interval's term of the modulation is left. *)
  Lemma modulation_inside (P : paulis n) N inner l a b j t :
    a <= b -> (j <= N)%nat -> a + (b - a) * uhrig N j < t < a + (b - a) * uhrig N (S j) ->
    nested_modulation ((P, N) :: inner) l a b t = alternation (anticommute l P) j
      * nested_modulation inner l (a + (b - a) * uhrig N j) (a + (b - a) * uhrig N (S j)) t.
  Proof.
    intros forwards below inside. simpl. rewrite total_sum_f_R0, (total_single _ _ j); [reflexivity|lia|].
    intros i range other. pose proof (uhrig_monotone N i (S i) ltac:(lia)).
    rewrite modulation_outside; [ring|nra|]. destruct (le_lt_dec i j).
    - right. pose proof (uhrig_monotone N (S i) j ltac:(lia)). nra.
    - left. pose proof (uhrig_monotone N (S j) i ltac:(lia)). nra.
  Qed.

  Lemma reaches_block levels : forall k a b A,
    a <= b -> (forall l s, a < s < b -> f l s = k l * nested_modulation levels l a b s) ->
    reaches a A -> reaches b (mul (scaled (fun l => (b - a) * k l) (block levels)) A).
  Proof.
    induction levels as [|[P N] inner IH]; intros k a b A forwards modulated before.
    - apply reaches_constant; try assumption. intros l s inside. rewrite modulated by assumption.
      simpl. unfold indicator. destruct (Rle_dec a s), (Rlt_dec s b); lra.
    - replace b with (a + (b - a) * uhrig N (S N)) at 1 by (rewrite uhrig_last; ring).
      apply (through_level (fun j => reaches (a + (b - a) * uhrig N j))).
      + now rewrite uhrig_first, Rmult_0_r, Rplus_0_r.
      + intros j B below. pose proof (uhrig_monotone N j (S j) ltac:(lia)). apply IH; [nra|].
        intros l s inside. pose proof (uhrig_range N j). pose proof (uhrig_range N (S j)).
        rewrite modulated, (modulation_inside P N inner l a b j) by (assumption || nra). ring.
  Qed.
End Chen.

Theorem chen {n} (levels : list (level n)) w : nested_coefficient levels w = block levels w.
Proof.
  apply reaches_integral.
  replace (block levels) with (mul (scaled (fun _ => (1 - 0) * 1) (block levels)) unity).
  - apply (reaches_block _ levels (fun _ => 1)); [lra|intros; ring|apply reaches_start].
  - rewrite mul_unity_r, (scaled_ext _ (fun _ => 1)); [apply scaled_one|intros; ring].
Qed.
