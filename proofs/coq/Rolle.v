(* A divided difference of order n is not zero if the n-th derivative has no zero. *)
From Coquelicot Require Import Coquelicot.
From QDD Require Export Spans.
Open Scope R_scope.

Lemma polynomial_derivative n p : polynomial (S n) p -> exists p', polynomial n p' /\ forall x, is_derive p x (p' x).
Proof.
  intros member. induction member as [|c q p below _ (p' & smaller & derivative)].
  - exists (fun _ => 0). split; [apply span_zero|]. intros x. apply @is_derive_const.
  - exists (fun x => c * INR q * x ^ pred q + p' x). split.
    + destruct q as [|q]; [eapply span_ext; [exact smaller|]; intros; simpl; ring|].
      apply (span_more (fun q x => x ^ q)); [simpl; lia|assumption].
    + intros x. apply @is_derive_plus; [auto_derive; [easy|ring]|apply derivative].
Qed.

Section Rolle.
  Variables a b : R.

  (* On [a, b], G has an n-th derivative, which is nowhere zero. *)
  Fixpoint steep (n : nat) (G : R -> R) : Prop :=
    match n with
    | O => forall x, a <= x <= b -> G x <> 0
    | S m => exists G', (forall x, a <= x <= b -> is_derive G x (G' x)) /\ steep m G'
    end.

  (* G has n zeros above x, up to b. *)
  Fixpoint zeros_above (n : nat) (x : R) (G : R -> R) : Prop :=
    match n with O => True | S m => exists y, x < y <= b /\ G y = 0 /\ zeros_above m y G end.

  Lemma zeros_of_derivative G G' n : (forall x, a <= x <= b -> is_derive G x (G' x)) ->
    forall x, a <= x -> G x = 0 -> zeros_above n x G -> zeros_above n x G'.
  Proof.
    intros derivative. induction n as [|n IH]; [easy|]. intros x inside zero (y & between & next_zero & rest).
    destruct (MVT_cor2 G G' x y) as (z & slope & middle); [lra|intros; apply is_derive_Reals, derivative; lra|].
    exists z. repeat split; [lra|lra|nra|]. apply IH in rest; [|lra|assumption].
    destruct n; [easy|]. destruct rest as (t & later & more). exists t. split; [lra|assumption].
  Qed.

  Lemma few_zeros n : forall G x, steep n G -> a <= x <= b -> G x = 0 -> ~ zeros_above n x G.
  Proof.
    induction n as [|n IH]; intros G x is_steep inside zero zeros; [now apply (is_steep x)|].
    destruct is_steep as (G' & derivative & is_steep).
    destruct (zeros_of_derivative G G' (S n) derivative x) as (y & between & next_zero & rest); try easy.
    apply (IH G' y); try assumption. lra.
  Qed.

  Lemma steep_minus_polynomial n : forall G p, steep n G -> polynomial n p -> steep n (fun x => G x - p x).
  Proof.
    induction n as [|n IH]; intros G p is_steep member.
    - destruct member; [|lia]. intros x inside. rewrite Rminus_0_r. now apply is_steep.
    - destruct is_steep as (G' & derivative & is_steep), (polynomial_derivative _ _ member) as (p' & smaller & slope).
      exists (fun x => G' x - p' x). split; [|auto]. intros x inside. apply @is_derive_minus; auto.
  Qed.

  Variables (node : nat -> R) (n : nat).
  Hypothesis increasing : forall i j, (i < j <= n)%nat -> node i < node j.
  Hypothesis inside : forall i, (i <= n)%nat -> a <= node i <= b.

  (* Newton's interpolation at the first m nodes, with the polynomial that vanishes at just those. *)
  Lemma interpolation G m : (m <= n)%nat -> exists p vanishing,
    polynomial m p /\ polynomial (S m) vanishing
    /\ (forall i, (i < m)%nat -> p (node i) = G (node i) /\ vanishing (node i) = 0)
    /\ forall i, (m <= i <= n)%nat -> vanishing (node i) <> 0.
  Proof.
    induction m as [|m IH]; intros below.
    - exists (fun _ => 0), (fun x => x ^ 0). repeat split; try lia; [apply span_zero| |intros; simpl; lra].
      apply (@span_basis (fun q x => x ^ q)). lia.
    - destruct IH as (p & vanishing & low & high & early & late); [lia|].
      set (c := (G (node m) - p (node m)) / vanishing (node m)).
      exists (fun x => p x + c * vanishing x), (fun x => (x - node m) * vanishing x). split; [|split; [|split]].
      + apply (span_linear _ 1 c p vanishing); [apply (span_weaken m); auto|assumption|intros; ring].
      + now apply polynomial_times_linear.
      + intros i range. destruct (Nat.eq_dec i m) as [->|other].
        * unfold c. split; [field; apply late; lia|ring].
        * destruct (early i) as [-> ->]; [lia|]. split; ring.
      + intros i range. apply nonzero_product; [pose proof (increasing m i ltac:(lia)); lra|apply late; lia].
  Qed.

  Lemma zeros_at_nodes G count : forall i, (i + count <= n)%nat ->
    (forall j, (j <= n)%nat -> G (node j) = 0) -> zeros_above count (node i) G.
  Proof.
    induction count as [|count IH]; [easy|]. intros i room zero. exists (node (S i)).
    repeat split; [apply increasing|apply inside|apply zero|apply IH]; (assumption || lia).
  Qed.

  (* J is a multiple of the divided difference at the n + 1 nodes. *)
  Theorem divided_difference_nonzero (J : (R -> R) -> R) G :
    (forall F H, J (fun x => F x - H x) = J F - J H) ->
    (forall p, polynomial n p -> J p = 0) ->
    (forall F, (forall i, (i < n)%nat -> F (node i) = 0) -> J F = 0 -> F (node n) = 0) ->
    steep n G -> J G <> 0.
  Proof.
    intros linear kills last is_steep zero.
    destruct (interpolation G n (le_n n)) as (p & _vanishing & low & _ & early & _).
    assert (agree : forall i, (i < n)%nat -> G (node i) - p (node i) = 0) by (intros i [same _]%early; lra).
    assert (all_agree : forall i, (i <= n)%nat -> G (node i) - p (node i) = 0).
    { intros i below. destruct (Nat.eq_dec i n) as [->|other]; [|apply agree; lia].
      apply (last (fun x => G x - p x) agree). rewrite linear, (kills p low). lra. }
    apply (few_zeros n (fun x => G x - p x) (node 0)).
    - now apply steep_minus_polynomial.
    - apply inside. lia.
    - apply all_agree. lia.
    - now apply zeros_at_nodes.
  Qed.
End Rolle.

Lemma steep_power a b n : forall c, c <> 0 -> steep a b n (fun x => c * x ^ n).
Proof.
  induction n as [|n IH]; intros c nonzero; [intros x _; simpl; lra|].
  exists (fun x => c * INR (S n) * x ^ n). split; [|apply IH, nonzero_product, not_0_INR; auto].
  intros x _. auto_derive; [easy|simpl; ring].
Qed.

(* The n-th derivative of x^e is not zero, unless e is one of 0, ..., n - 1. *)
Lemma steep_real_power a b n : 0 < a -> forall c e,
  c <> 0 -> (forall i, (i < n)%nat -> e <> INR i) -> steep a b n (fun x => c * Rpower x e).
Proof.
  intros positive. induction n as [|n IH]; intros c e nonzero fractional.
  - intros x _. apply nonzero_product; [assumption|apply Rgt_not_eq, exp_pos].
  - exists (fun x => c * e * Rpower x (e - 1)). split.
    + intros x inside. rewrite Rmult_assoc. apply is_derive_scal, is_derive_Reals, derivable_pt_lim_power. lra.
    + apply IH; [apply nonzero_product, (fractional O); [assumption|lia]|].
      intros i below. specialize (fractional (S i) ltac:(lia)). rewrite S_INR in fractional. lra.
Qed.
