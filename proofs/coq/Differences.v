(* Sums and differences of trigonometric polynomials at the two ends of each Uhrig interval. *)
From QDD Require Export Spans Uhrig.
From QDD Require Import Claims NestedClaims.
Open Scope R_scope.

Section Differences.
  Variable N : nat.
  Let half := delta N / 2.

  (* The spans E and O: cosine polynomials in theta_j, or (-1)^j times sine polynomials, with frequencies below n. *)
  Definition at_nodes (odd : bool) (n : nat) (F : nat -> R) : Prop :=
    exists g, trig odd n g /\ forall j, F j = alternation odd j * g (theta N j).

  (* The same at the middles phi_j of the intervals. *)
  Definition at_middles (sine odd : bool) (n : nat) (G : nat -> R) : Prop :=
    exists g, trig sine n g /\ forall j, G j = alternation odd j * g (phi N j).

  Lemma at_middles_zero sine odd n G : (forall j, G j = 0) -> at_middles sine odd n G.
  Proof. intros zero. exists (fun _ => 0). split; [apply span_zero|]. intros. rewrite zero. ring. Qed.

  Lemma at_middles_plus sine odd n G H :
    at_middles sine odd n G -> at_middles sine odd n H -> at_middles sine odd n (fun j => G j + H j).
  Proof.
    intros (g & g_trig & g_values) (h & h_trig & h_values). exists (fun x => g x + h x). split.
    - apply (span_linear _ 1 1 g h); auto. intros. ring.
    - intros. rewrite g_values, h_values. ring.
  Qed.

  Lemma wave_ends sine q j :
    wave sine q (theta N (S j)) = (if sine then sin else cos) (INR q * phi N j + INR q * half)
    /\ wave sine q (theta N j) = (if sine then sin else cos) (INR q * phi N j - INR q * half).
  Proof. unfold wave, half. rewrite theta_after, theta_before. destruct sine; split; f_equal; ring. Qed.

  (* Neighbours add up to a cosine polynomial. *)
  Lemma neighbour_sums odd n F : at_nodes odd n F -> at_middles false odd n (fun j => F (S j) + F j).
  Proof.
    intros (g & member & values). apply functional_extensionality in values. subst F.
    induction member as [|c q g below _ (h & h_trig & h_values)]; [apply at_middles_zero; intros; ring|].
    exists (fun x => c * (if odd then -2 * sin (INR q * half) else 2 * cos (INR q * half)) * wave false q x + h x).
    split; [now constructor|]. intros j. rewrite (Rmult_plus_distr_l _ _ (h _)), <- h_values.
    destruct (wave_ends odd q j) as [-> ->].
    destruct odd; simpl; rewrite ?sin_plus, ?sin_minus, ?cos_plus, ?cos_minus; ring.
  Qed.

  (* A sine polynomial with frequencies up to N is the difference of neighbours. *)
  Lemma neighbour_differences odd n G : (n <= S N)%nat -> at_middles true odd n G ->
    exists F, at_nodes odd n F /\ forall j, F (S j) - F j = G j.
  Proof.
    intros few (g & member & values). apply functional_extensionality in values. subst G.
    induction member as [|c q g below _ (F & (h & h_trig & h_values) & differences)].
    - exists (fun _ => 0). split; [exists (fun _ => 0); split; [apply span_zero|]|]; intros; ring.
    - destruct q as [|q].
      { exists F. split; [now exists h|]. intros. rewrite differences. simpl. rewrite Rmult_0_l, sin_0. ring. }
      set (factor := - c / 2 / if odd then cos (INR (S q) * half) else sin (INR (S q) * half)).
      assert (0 < cos (INR (S q) * half)) by (apply cos_half_angle_positive; lia).
      assert (0 < sin (INR (S q) * half)).
      { pose proof (half_angle_range N (S q) ltac:(lia)). pose proof (delta_positive N).
        pose proof (lt_0_INR (S q) ltac:(lia)). apply sin_gt_0; unfold half; nra. }
      exists (fun j => alternation odd j * (factor * wave odd (S q) (theta N j)) + F j). split.
      + exists (fun x => factor * wave odd (S q) x + h x). split; [now constructor|]. intros. rewrite h_values. ring.
      + intros j. rewrite (Rmult_plus_distr_l _ _ (g _)), <- differences. destruct (wave_ends odd (S q) j) as [-> ->].
        unfold factor, wave, alternation.
        destruct odd; cbn [pow]; rewrite ?sin_plus, ?sin_minus, ?cos_plus, ?cos_minus; field; lra.
  Qed.

  (* Every member of the span O is zero at the start and at the end. *)
  Lemma odd_ends n F : at_nodes true n F -> F O = 0 /\ F (S N) = 0.
  Proof.
    intros (g & member & values). rewrite !values, theta_first, theta_last.
    enough (g 0 = 0 /\ g PI = 0) as [-> ->] by (split; ring). clear values.
    induction member as [|c q g _ _ [-> ->]]; [easy|]. simpl. rewrite Rmult_0_r, sin_0.
    rewrite (sin_eq_0_1 (INR q * PI)); [split; ring|]. exists (Z.of_nat q). now rewrite INR_IZR_INZ.
  Qed.

  Lemma alternating_sum n G : (n <= S N)%nat -> at_middles true true n G -> total (S N) G = 0.
  Proof.
    intros few (F & [start stop]%odd_ends & differences)%(neighbour_differences _ _ _ few).
    rewrite <- (total_ext _ _ _ (fun j _ => differences j)), total_telescope. lra.
  Qed.

  Lemma alternating_sines n g : (n <= S N)%nat -> trig true n g -> total (S N) (fun j => (-1) ^ j * g (phi N j)) = 0.
  Proof. intros few member. apply (alternating_sum n); [assumption|]. now exists g. Qed.

  (* So a sequence that starts at 0, and has such differences, lies in E or O. *)
  Lemma summed_differences odd n F : (n <= N)%nat -> F O = 0 ->
    at_middles true odd (S n) (fun j => F (S j) - F j) -> at_nodes odd (S n) F.
  Proof.
    intros few start (H & nodes & differences)%neighbour_differences; [|lia].
    assert (same : forall j, F j = H j - H O) by (induction j as [|j IH]; [|specialize (differences j)]; lra).
    destruct odd.
    - destruct (odd_ends _ _ nodes) as [zero _], nodes as (g & member & values).
      exists g. split; [assumption|]. intros. rewrite same, zero, values. ring.
    - destruct nodes as (g & member & values). exists (fun x => g x - H O). split.
      + apply (span_linear _ 1 (-1) g (fun _ => H O)); [assumption|apply trig_constant|intros; ring].
      + intros j. rewrite same, (values j). simpl. ring.
  Qed.
End Differences.
