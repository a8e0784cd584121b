(** The count M given at most n background events, and the conditional coverage of [ℓ, u]. *)

Require Import PoissonInterval Discrete.

Section Conditional.
Variables (b : R) (n : nat) (θ : R).
Hypothesis b_range : 0 <= b.
Hypothesis θ_range : 0 <= θ.

Definition k m := sum_f_R0 (fun j => p b j * p θ (m - j)) (min m n) / P b n.
Definition K m := sum_f_R0 k m.

Lemma k_nonnegative m : 0 <= k m.
Proof.
  apply Rdiv_le_0_compat; [| now apply P_positive]. apply cond_pos_sum. intro.
  apply Rmult_le_pos; now apply p_nonnegative.
Qed.

Lemma K_up_to_n m : (m <= n)%nat -> K m = P (θ + b) m / P b n.
Proof.
  intro. unfold P at 1, Rdiv. rewrite Rmult_comm, scal_sum. apply sum_eq. intros.
  unfold k. now rewrite Nat.min_l, convolution by lia.
Qed.

Lemma K_sum m : K m = sum_f_R0 (fun j => p b j * P θ (m - j)) (min m n) / P b n.
Proof.
  induction m as [| m IH]; [reflexivity |].
  assert (step : forall i, (i <= m)%nat ->
    sum_f_R0 (fun j => p b j * P θ (S m - j)) i =
    sum_f_R0 (fun j => p b j * P θ (m - j)) i + sum_f_R0 (fun j => p b j * p θ (S m - j)) i).
  { intros. rewrite <- plus_sum. apply sum_eq. intros.
    rewrite Nat.sub_succ_l, P_next by lia. ring. }
  change (K (S m)) with (K m + k (S m)). rewrite IH. unfold k. destruct (le_lt_dec n m).
  - rewrite !Nat.min_r, step by lia. lra.
  - rewrite !Nat.min_l, !tech5, step, Nat.sub_diag by lia. change (P θ 0) with (p θ 0). lra.
Qed.

Theorem K_formula m :
  ((m <= n)%nat -> K m = P (θ + b) m / P b n) /\
  ((m > n)%nat -> K m = sum_f_R0 (fun j => p b j * P θ (m - j)) n / P b n).
Proof. split; [apply K_up_to_n |]. intro. now rewrite K_sum, Nat.min_r by lia. Qed.

Lemma K_total : is_lim_seq K 1.
Proof.
  assert (term : forall j, is_lim_seq (fun m => p b j * P θ (m - j)) (p b j)).
  { intro. rewrite <- (Rmult_1_r (p b j)) at 1. apply is_lim_seq_mult'; [apply is_lim_seq_const |].
    apply (is_lim_seq_incr_n _ j), (is_lim_seq_ext (P θ)), P_total. intro. f_equal. lia. }
  assert (sum : forall i, is_lim_seq (fun m => sum_f_R0 (fun j => p b j * P θ (m - j)) i) (P b i)).
  { induction i; [apply term | now apply is_lim_seq_plus']. }
  pose proof (P_positive b n b_range). replace 1 with (P b n / P b n) by (field; lra).
  apply (is_lim_seq_ext_loc (fun m => sum_f_R0 (fun j => p b j * P θ (m - j)) n / P b n)).
  - exists (S n). intros. symmetry. now apply K_formula.
  - apply is_lim_seq_mult'; [apply sum | apply is_lim_seq_const].
Qed.

Theorem K_nearly_uniform :
  (forall m, Prob k (fun M => K M <= K m) = K m) /\
  (forall y, 0 <= y < 1 ->
     exists j, K j - k j <= y < K j /\ Prob k (fun M => K M <= y) = K j - k j).
Proof.
  split; [apply exact_at_values | apply nearly_uniform]; auto using k_nonnegative, K_total.
Qed.

(** * The bounds on K that stand for ℓ and u *)

Definition bound t := (1 - RInt (fun λ => p λ n) 0 (b + t)) / P b n.

Lemma bound_tail t : bound t = P (b + t) n / P b n.
Proof. unfold bound. rewrite incomplete_gamma. lra. Qed.

Lemma bound_le s t : 0 <= s -> 0 <= t -> (s <= t <-> bound t <= bound s).
Proof.
  intros. rewrite !bound_tail, Rle_div_l by now apply P_positive.
  replace (_ / _ * _) with (P (b + s) n) by (field; generalize (P_positive b n b_range); lra).
  rewrite <- P_le; lra.
Qed.

Lemma bound_zero : bound 0 = 1.
Proof. rewrite bound_tail, Rplus_0_r. field. generalize (P_positive b n b_range). lra. Qed.

Variables ε ℓ u : R.
Hypothesis ε_range : 0 < ε < 1.
Hypothesis interval : solves ε b n ℓ u.

Theorem pivot : ℓ <= θ <= u <-> bound u <= K n <= bound ℓ.
Proof.
  destruct interval as [? _]. rewrite K_up_to_n, Rplus_comm, <- bound_tail by lia.
  generalize (bound_le ℓ θ) (bound_le θ u). lra.
Qed.

Theorem conditional_coverage :
  let coverage := Prob k (fun M => bound u <= K M <= bound ℓ) in
  (exists i, K i - k i < bound u <= K i /\ coverage <= 1 - ε + k i) /\
  (ℓ > 0 -> exists j, K j - k j <= bound ℓ < K j /\ coverage > 1 - ε - k j) /\
  (ℓ = 0 -> coverage > 1 - ε).
Proof.
  destruct interval as (? & mass & _).
  assert (width : bound ℓ - bound u = 1 - ε).
  { rewrite <- mass, posterior_mass, !bound_tail. lra. }
  assert (0 < bound u) by (rewrite bound_tail; apply Rdiv_lt_0_compat; apply P_positive; lra).
  generalize bound_zero (bound_le 0 ℓ) (bound_le ℓ 0). intros.
  destruct (within_one_atom k k_nonnegative K_total (bound u) (bound ℓ))
    as (most & two_sided & one_sided); [lra .. |].
  rewrite <- width.
  repeat split; [exact most | intro; apply two_sided | intro; apply one_sided]; lra.
Qed.

End Conditional.
