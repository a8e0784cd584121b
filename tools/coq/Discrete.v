(** For any count M with the distribution function K, K(M) is uniform to within one atom. *)

Require Import Calculus.

Section Discrete.
Variable k : nat -> R.
Let K m := sum_f_R0 k m.
Hypothesis k_nonnegative : forall m, 0 <= k m.
Hypothesis K_total : is_lim_seq K 1.

Definition Prob (A : nat -> Prop) := Series (fun m => k m * indicator (A m)).

Lemma K_next m : K (S m) = K m + k (S m).
Proof. reflexivity. Qed.

Lemma K_rises i j : (i <= j)%nat -> K i <= K j.
Proof. induction 1; [lra |]. rewrite K_next. generalize (k_nonnegative (S m)). lra. Qed.

Lemma K_at_most_one m : K m <= 1.
Proof. apply (is_lim_seq_incr_compare K 1 K_total). intro. apply K_rises. lia. Qed.

Lemma K_passes y : y < 1 -> exists m, y < K m.
Proof.
  intro below. destruct (K_total (fun v => y < v)) as (m & ?); [now apply open_gt | eauto].
Qed.

(** * Probabilities *)

Lemma k_series : is_series k 1.
Proof. apply is_series_Reals, is_lim_seq_Reals, K_total. Qed.

Lemma Prob_converges A : ex_series (fun m => k m * indicator (A m)).
Proof.
  apply (ex_series_le (fun m => k m * indicator (A m)) k); [| exists 1; apply k_series].
  intro m. change (Rabs (k m * indicator (A m)) <= k m). generalize (k_nonnegative m).
  destruct (classic (A m)); [rewrite indicator_true | rewrite indicator_false]; trivial; by_cases.
Qed.

Lemma Prob_certain (A : nat -> Prop) : (forall m, A m) -> Prob A = 1.
Proof.
  intro. rewrite <- (is_series_unique k 1 k_series). apply Series_ext.
  intro. rewrite indicator_true; [ring | trivial].
Qed.

Lemma Prob_between lo hi : lo <= hi ->
  Prob (fun m => lo <= K m <= hi) = Prob (fun m => K m <= hi) - Prob (fun m => K m < lo).
Proof.
  intro. unfold Prob. rewrite <- Series_minus by apply Prob_converges. apply Series_ext. intro m.
  destruct (Rle_or_lt lo (K m)), (Rle_or_lt (K m) hi);
    repeat match goal with |- context [indicator ?A] =>
      (rewrite (indicator_true A) by lra) || (rewrite (indicator_false A) by lra) end; lra.
Qed.

Lemma Prob_first_counts A j : (forall m, A m <-> (m < j)%nat) -> Prob A = K j - k j.
Proof.
  intro event. set (term m := k m * indicator (A m)).
  assert (inside : forall m, (m < j)%nat -> term m = k m).
  { intros m ?%event. unfold term. rewrite indicator_true; [ring | trivial]. }
  assert (outside : forall m, (j <= m)%nat -> term m = 0).
  { intros. unfold term. rewrite indicator_false; [ring | rewrite event; lia]. }
  apply is_series_unique, is_series_Reals, is_lim_seq_Reals. fold term.
  apply (is_lim_seq_ext_loc (fun _ => K j - k j)); [| apply is_lim_seq_const].
  exists j. induction 1 as [| m ? IH].
  - destruct j; unfold K; simpl; rewrite outside by lia; [lra |].
    rewrite (sum_eq term k); [lra |]. intros. apply inside. lia.
  - simpl. rewrite outside by lia. lra.
Qed.

(** If a property of small values fails for K at some count, it does so at a first count j. *)
Lemma first_failure (small : R -> Prop) :
  (forall v w, v <= w -> small w -> small v) -> (exists m, ~ small (K m)) ->
  exists j, ~ small (K j) /\ (K j - k j = 0 \/ small (K j - k j)) /\
            Prob (fun m => small (K m)) = K j - k j.
Proof.
  intros downward fails.
  destruct (Wf_nat.dec_inh_nat_subset_has_unique_least_element _ (fun _ => classic _) fails)
    as (j & (at_j & least) & _).
  assert (event : forall m, small (K m) <-> (m < j)%nat).
  { split; intro.
    - apply Nat.nle_gt. intros ?%K_rises. eauto.
    - apply NNPP. intros ?%least. lia. }
  exists j. repeat split; [trivial | | now apply Prob_first_counts].
  destruct j; [left; unfold K; simpl; ring | right].
  apply (downward _ (K j)); [rewrite K_next; lra | apply event; lia].
Qed.

Theorem nearly_uniform y : 0 <= y < 1 ->
  exists j, K j - k j <= y < K j /\ Prob (fun m => K m <= y) = K j - k j.
Proof.
  intro. destruct (first_failure (fun v => v <= y)) as (j & ?); [intros; lra | | exists j; lra].
  destruct (K_passes y) as (m & ?); [| exists m]; lra.
Qed.

Lemma nearly_uniform_strict y : 0 < y < 1 ->
  exists i, K i - k i < y <= K i /\ Prob (fun m => K m < y) = K i - k i.
Proof.
  intro. destruct (first_failure (fun v => v < y)) as (j & ?); [intros; lra | | exists j; lra].
  destruct (K_passes y) as (m & ?); [| exists m]; lra.
Qed.

Theorem exact_at_values i : Prob (fun m => K m <= K i) = K i.
Proof.
  destruct (K_at_most_one i) as [below | ->]; [| apply Prob_certain, K_at_most_one].
  destruct (nearly_uniform (K i)) as (j & [? ?] & ->).
  { split; [now apply cond_pos_sum | trivial]. }
  destruct (le_lt_dec j i) as [?%K_rises | later]; [lra |].
  destruct j; [lia |]. rewrite K_next in *. assert (K i <= K j) by (apply K_rises; lia). lra.
Qed.

Theorem within_one_atom lo hi : 0 < lo < hi -> hi <= 1 ->
  let coverage := Prob (fun m => lo <= K m <= hi) in
  (exists i, K i - k i < lo <= K i /\ coverage <= hi - lo + k i) /\
  (hi < 1 -> exists j, K j - k j <= hi < K j /\ coverage > hi - lo - k j) /\
  (hi = 1 -> coverage > hi - lo).
Proof.
  intros ? top. simpl. rewrite Prob_between by lra.
  destruct (nearly_uniform_strict lo) as (i & ? & ->); [lra |]. destruct top as [? | ->].
  - destruct (nearly_uniform hi) as (j & ? & ->); [lra |].
    repeat split; [exists i | exists j |]; lra.
  - rewrite Prob_certain by apply K_at_most_one. repeat split; [exists i | |]; lra.
Qed.

End Discrete.
