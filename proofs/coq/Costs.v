(* The tables of the rule obey the inequalities that its proof needs. That they are the best such is not needed. *)
From QDD Require Export Paulis.
Open Scope nat_scope.

Lemma within_least a b k : within (least a b) k <-> within a k \/ within b k.
Proof. destruct a, b; simpl; lia. Qed.

Lemma within_add a b k : within (both Nat.add a b) k <-> exists i j, within a i /\ within b j /\ i + j <= k.
Proof.
  destruct a as [x|], b as [y|]; simpl; split; try easy; try (intros (i & j & bounds); lia).
  intros. exists x, y. lia.
Qed.

Lemma within_max a x k : within a k -> x <= k -> within (both Nat.max a (Some x)) k.
Proof. destruct a; simpl; lia. Qed.

Lemma within_more a i k : within a i -> i <= k -> within a k.
Proof. destruct a; simpl; lia. Qed.

Lemma within_parity a k : within a k -> within (with_parity (Nat.even k) a) k.
Proof.
  destruct a as [x|]; simpl; [|easy]. intros below. destruct (Nat.eq_dec x k) as [->|other].
  - now rewrite eqb_reflx.
  - destruct (eqb _ _); lia.
Qed.

Section Costs.
  Context {n : nat}.
  Variable m : paulis n -> cost.

  Let using_only := fold_right
    (fun b best => tabulate (fun c => least (best c) (both Nat.add (m b) (best (product c b)))))
    (fun c => if is_nothing c then Some 0 else None).

  Lemma using_more b others c k : within (using_only (b :: others) c) k <->
    within (using_only others c) k \/ exists i j, within (m b) i /\ within (using_only others (product c b)) j /\ i +
      j <= k.
  Proof. simpl. now rewrite tabulate_same, within_least, within_add. Qed.

  Lemma using_nothing factors : within (using_only factors nothing) 0.
  Proof.
    induction factors as [|b others IH]; [|apply using_more; now left].
    simpl. rewrite (proj2 (is_nothing_iff nothing) eq_refl). apply le_n.
  Qed.

  Lemma cheapest_nothing : within (cheapest m nothing) 0.
  Proof. apply using_nothing. Qed.

  Lemma cheapest_factor b k : within (m b) k -> within (cheapest m b) k.
  Proof.
    intros bound. change (within (using_only (all_paulis n) b) k). generalize (all_paulis_complete b).
    induction (all_paulis n) as [|first others IH]; [easy|]. intros [->|later]; apply using_more; [right|auto].
    exists k, 0. rewrite product_self. repeat split; [assumption|apply using_nothing|lia].
  Qed.

  (* A factor that both products use drops out, since it is its own inverse. *)
  Lemma cheapest_product : forall a b i j,
    within (cheapest m a) i -> within (cheapest m b) j -> within (cheapest m (product a b)) (i + j).
  Proof.
    change (cheapest m) with (using_only (all_paulis n)). induction (all_paulis n) as [|f others IH]; intros a b i j.
    - simpl. destruct (is_nothing a) eqn:trivial; [|easy]. apply is_nothing_iff in trivial as ->.
      rewrite product_nothing_l. intros _ bound. eapply within_more; [exact bound|lia].
    - rewrite !using_more.
      intros [plain_a|(x & y & cost_x & rest_a & sum_a)] [plain_b|(z & t & cost_z & rest_b & sum_b)].
      + auto.
      + right. exists z, (i + t). rewrite product_assoc. repeat split; auto. lia.
      + right. exists x, (y + j). rewrite product_swap. repeat split; auto. lia.
      + left. apply within_more with (y + t); [|lia].
        replace (product a b) with (product (product a f) (product b f)); [auto|].
        now rewrite product_swap, !product_assoc, product_self, product_nothing_r.
  Qed.

  Variable rho : paulis n.

  Lemma within_some_even c k : within (some_even m rho c) k <->
    exists b, anticommute b rho = true /\ within (both Nat.add (m b) (cheapest m (product c b))) k.
  Proof.
    transitivity (exists b, In b (all_paulis n) /\ anticommute b rho = true
      /\ within (both Nat.add (m b) (cheapest m (product c b))) k).
    - unfold some_even. generalize (cheapest m). intros any. induction (all_paulis n) as [|first others IH]; simpl.
      + split; [easy|]. now intros (b & [] & _).
      + rewrite within_least, IH. split.
        * intros [here|(b & later & rest)]; [exists first|exists b; auto].
          destruct (anticommute first rho); [auto|easy].
        * intros (b & [->|later] & even & bound); [left; now rewrite even|right; eauto].
    - split; intros (b & facts); exists b; [tauto|]. split; [apply all_paulis_complete|assumption].
  Qed.

  Lemma some_even_factor b k : anticommute b rho = true -> within (m b) k -> within (some_even m rho b) k.
  Proof.
    intros even bound. apply within_some_even. exists b. split; [assumption|]. apply within_add. exists k, 0.
    rewrite product_self. repeat split; [assumption|apply cheapest_nothing|lia].
  Qed.

  Lemma some_even_product a c i j :
    within (some_even m rho a) i -> within (cheapest m c) j -> within (some_even m rho (product a c)) (i + j).
  Proof.
    intros (b & even & (x & y & cost_x & rest & sum)%within_add)%within_some_even any.
    apply within_some_even. exists b. split; [assumption|]. apply within_add. exists x, (y + j).
    rewrite product_swap. repeat split; [assumption|now apply cheapest_product|lia].
  Qed.
End Costs.
