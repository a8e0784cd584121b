(** The interval is the shortest credible one, and the first theorem of the appendix. *)

Require Import Probability GaussianInterval.

Section Conditional.
Context `{Bell} `{Level}.
Variable x : R.

(** Φ(x) times the posterior probability of [L, U], for 0 ≤ L ≤ U. *)
Let mass L U := Φ (x - L) - Φ (x - U).

Lemma mass_exact : mass (ℓ x) (u x) = (1 - ε) * Φ x.
Proof.
  unfold mass. rewrite Φ_at_u. destruct (Rle_or_lt x x0).
  - rewrite ℓ_one_sided, Rminus_0_r, d_one_sided; lra.
  - rewrite ℓ_two_sided by lra. replace (x - (x - d x)) with (d x) by ring.
    rewrite d_two_sided; lra.
Qed.

Lemma level_set θ : 0 <= θ -> (ℓ x <= θ <= u x <-> φ (d x) <= φ (x - θ)).
Proof. generalize (φ_level (d x) (x - θ)) (d_least x) x0_range. unfold ℓ, u. by_cases. Qed.

Lemma mass_shortest L U : 0 <= L <= U -> (1 - ε) * Φ x <= mass L U -> u x - ℓ x <= U - L.
Proof.
  rewrite <- mass_exact. unfold mass. intros. pose proof (ℓ_below_u x).
  apply (level_set_shortest (fun θ => - Φ (x - θ)) (fun θ => φ (x - θ)) (φ (d x))); try lra.
  - intro. derive. ring.
  - apply φ_positive.
  - apply level_set.
Qed.

(** * Under the posterior *)

Lemma posterior_integral L U : is_RInt (fun θ => φ (x - θ) / Φ x) L U (mass L U / Φ x).
Proof.
  pose proof (Φ_range x).
  replace (mass L U / Φ x) with (- Φ (x - U) / Φ x - - Φ (x - L) / Φ x) by (unfold mass; lra).
  apply (antiderivative (fun θ => - Φ (x - θ) / Φ x)); intro θ.
  - derive. field. lra.
  - apply (continuous_mult (fun θ => φ (x - θ)) (fun _ => / Φ x)); [| apply continuous_const].
    apply (continuous_comp (fun θ => x - θ) φ); [smooth | apply φ_continuous].
Qed.

Lemma posterior_mass L U : RInt (fun θ => φ (x - θ) / Φ x) L U = mass L U / Φ x.
Proof. apply is_RInt_unique, posterior_integral. Qed.

Lemma posterior_beyond L :
  RInt_gen (fun θ => φ (x - θ) / Φ x) (at_point L) (Rbar_locally p_infty) = Φ (x - L) / Φ x.
Proof.
  apply (is_RInt_gen_unique (fun θ => φ (x - θ) / Φ x)), improper_integral. intros e ?.
  pose proof (Φ_range x). destruct (Φ_small (e * Φ x) 0) as (y & _ & ?); [nra |].
  exists (fun a => a = L), (fun U => x - y < U). repeat split; [now exists (x - y) |].
  intros a U -> ?. exists (mass L U / Φ x). split; [apply posterior_integral |].
  assert (Φ (x - U) < Φ y) by (apply Φ_rises; lra).
  assert (0 < Φ (x - U) / Φ x) by (apply Rdiv_lt_0_compat; apply Φ_range).
  assert (Φ (x - U) / Φ x < e) by (rewrite Rlt_div_l; lra).
  unfold mass. by_cases.
Qed.

Theorem credible :
  RInt (fun θ => φ (x - θ) / Φ x) (ℓ x) (u x) = 1 - ε /\
  forall L U, 0 <= L <= U -> RInt (fun θ => φ (x - θ) / Φ x) L U >= 1 - ε -> U - L >= u x - ℓ x.
Proof.
  pose proof (Φ_range x). split.
  - rewrite posterior_mass, mass_exact. in_R. field. lra.
  - intros L U ?. rewrite posterior_mass. intros ?%Rge_le%Rle_div_r; [| lra].
    now apply Rle_ge, mass_shortest.
Qed.

(** * For a fresh error Δ ≤ x *)

Let conditional (A : R -> Prop) := Prob (fun Δ => A Δ /\ Δ <= x) / Prob (fun Δ => Δ <= x).

Lemma Prob_condition : Prob (fun Δ => Δ <= x) = Φ x.
Proof. now apply Prob_below. Qed.

Theorem conditional_cdf t :
  conditional (fun Δ => Δ <= t) = Φ (Rmin x t) / Φ x /\
  RInt_gen (fun θ => φ (x - θ) / Φ x) (at_point (Rmax 0 (x - t))) (Rbar_locally p_infty) =
  Φ (Rmin x t) / Φ x.
Proof.
  split.
  - unfold conditional. rewrite Prob_condition. f_equal. apply Prob_below. intro. by_cases.
  - rewrite posterior_beyond. now replace (x - Rmax 0 (x - t)) with (Rmin x t) by by_cases.
Qed.

Theorem conditional_exact : conditional (fun Δ => - d x <= Δ <= Rmin (d x) x) = 1 - ε.
Proof.
  unfold conditional. pose proof (ℓ_below_u x).
  rewrite Prob_condition, (Prob_between _ (x - u x) (x - ℓ x));
    [| intros; unfold ℓ, u in *; by_cases ..].
  fold (mass (ℓ x) (u x)). rewrite mass_exact. field. generalize (Φ_range x). lra.
Qed.

Theorem conditional_shortest L U :
  conditional (fun Δ => x - U <= Δ <= x - L) >= 1 - ε -> U - L >= u x - ℓ x.
Proof.
  unfold conditional. rewrite Prob_condition. generalize (Φ_range x) ε_range.
  intros ? ? enough%Rge_le%Rle_div_r; [| lra].
  (* The part of [L, U] below 0 has no probability. *)
  destruct (Rle_or_lt (Rmax L 0) U).
  - rewrite (Prob_between _ (x - U) (x - Rmax L 0)) in enough by (intros; by_cases).
    apply mass_shortest in enough; by_cases.
  - rewrite (Prob_between _ 0 0) in enough by (intros; by_cases). nra.
Qed.

End Conditional.
