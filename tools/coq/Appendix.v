(** The appendix of Roe and Woodroofe, "Setting Confidence Belts", in the paper's notation.

    Every term of a statement is defined in this file, or in Coq's library or Coquelicot.
    The lines that start with Proof only point into the other files, and can be skipped. *)

From Coq Require Import Reals.
From Coquelicot Require Import Coquelicot.
Require Normal GaussianConditional GaussianCoverage PoissonConditional.
Open Scope R_scope.

(** RInt f a b is the integral of f from a to b, and sum_f_R0 f n is f 0 + ... + f n.
    The indicator is 1 if A holds, and 0 if not. *)
Definition indicator (A : Prop) : R := if ClassicalDedekindReals.sig_not_dec A then 1 else 0.
Notation "-∞" := (Rbar_locally m_infty).
Notation "+∞" := (Rbar_locally p_infty).

(** * The continuous example: x = θ + Δ, where Δ is standard normal *)

Definition φ x := exp (- x ^ 2 / 2) / sqrt (2 * PI).                                 (* Eq. 1 *)
Definition Φ x : R := RInt_gen φ -∞ (at_point x).
Definition Φinv q := real (Lub_Rbar (fun x => Φ x <= q)).            (* sup {x : Φ(x) ≤ q} *)

(** The probability of an event A about Δ, and that of A given B. *)
Definition Prob (A : R -> Prop) : R := RInt_gen (fun Δ => φ Δ * indicator (A Δ)) -∞ +∞.
Definition Prob_given (A B : R -> Prop) := Prob (fun Δ => A Δ /\ B Δ) / Prob B.

Theorem normal_distribution :
  (forall x, is_derive Φ x (φ x)) /\ (forall x y, x < y -> Φ x < Φ y) /\
  (forall x, 0 < Φ x < 1) /\ (forall x, Φ (- x) = 1 - Φ x) /\
  (forall q, 0 < q < 1 -> Φ (Φinv q) = q).
Proof. exact (@Bell.distribution Normal.normal). Qed.

(** The integral is the posterior probability of x - θ ≤ z. *)
Theorem conditional_error : forall x z,                                             (* Eq. 21 *)
  Prob_given (fun Δ' => Δ' <= z) (fun Δ' => Δ' <= x) = Φ (Rmin x z) / Φ x /\
  RInt_gen (fun θ => φ (x - θ) / Φ x) (at_point (Rmax 0 (x - z))) +∞ = Φ (Rmin x z) / Φ x.
Proof. exact (@GaussianConditional.conditional_cdf Normal.normal). Qed.

Section Gaussian.
Variable ε : R.
Hypothesis ε_range : 0 < ε < 1.

Definition x₀ := Φinv (1 / (1 + ε)).                                                 (* Eq. 6 *)
Definition d x :=
  if Rle_dec x x₀ then Φinv (1 - ε * Φ x)                                  (* x ≤ x₀: Eq. 5 *)
  else Φinv (1 / 2 + 1 / 2 * (1 - ε) * Φ x).                               (* x > x₀: Eq. 4 *)
Definition a x := Rmin (d x) x.
Definition ℓ x := Rmax (x - d x) 0.
Definition u x := x + d x.
Definition u' x := Rmax (u x) (x + Φinv (1 - ε / 2)).

(** The conventional coverage of [ℓ, upper], where upper is u or u'. *)
Definition coverage (upper : R -> R) θ := Prob (fun Δ => ℓ (θ + Δ) <= θ <= upper (θ + Δ)).

Local Notation for_normal theorem :=                               (* used by the proofs only *)
  (theorem Normal.normal (GaussianInterval.Build_Level ε ε_range)).

Theorem shortest_credible : forall x,                                                (* Eq. 3 *)
  let f θ := φ (x - θ) / Φ x in
  RInt f (ℓ x) (u x) = 1 - ε /\
  forall L U, 0 <= L <= U -> RInt f L U >= 1 - ε -> U - L >= u x - ℓ x.
Proof. exact (for_normal (@GaussianConditional.credible)). Qed.

Theorem first_theorem_exact : forall x,
  Prob_given (fun Δ' => - d x <= Δ' <= a x) (fun Δ' => Δ' <= x) = 1 - ε.
Proof. exact (for_normal (@GaussianConditional.conditional_exact)). Qed.

Theorem first_theorem_shortest : forall x L U,
  Prob_given (fun Δ' => x - U <= Δ' <= x - L) (fun Δ' => Δ' <= x) >= 1 - ε -> U - L >= u x - ℓ x.
Proof. exact (for_normal (@GaussianConditional.conditional_shortest)). Qed.

Theorem ends_rise : (forall x y, x < y -> u x < u y) /\ (forall x y, x₀ <= x < y -> ℓ x < ℓ y).
Proof.
  exact (conj (for_normal (@GaussianInterval.u_rises)) (for_normal (@GaussianInterval.ℓ_rises))).
Qed.

Theorem ends_unique : forall θ, 0 < θ -> (exists! x_ℓ, u x_ℓ = θ) /\ (exists! x_u, ℓ x_u = θ).
Proof. exact (for_normal (@GaussianInterval.ends_unique)). Qed.

Theorem coverage_formula : forall θ x_ℓ x_u, 0 < θ -> u x_ℓ = θ -> ℓ x_u = θ ->
  (forall x, ℓ x <= θ <= u x <-> x_ℓ <= x <= x_u) /\ coverage u θ = Φ (x_u - θ) - Φ (x_ℓ - θ).
Proof. exact (for_normal (@GaussianCoverage.covered_u)). Qed.

Theorem zero_signal :
  (forall x, u x > 0) /\ (forall x, ℓ x = 0 <-> x <= x₀) /\ coverage u 0 = 1 / (1 + ε).
Proof. exact (for_normal (@GaussianCoverage.zero_signal)). Qed.

Theorem second_theorem : forall θ, 0 <= θ -> coverage u θ >= (1 - ε) / (1 + ε).     (* Eq. 12 *)
Proof. exact (for_normal (@GaussianCoverage.coverage_bound)). Qed.

Theorem modified_limit : forall x, (x <= 0 -> u' x = u x) /\ (x > 0 -> u' x = x + Φinv (1 - ε / 2)).
Proof. exact (for_normal (@GaussianCoverage.u'_cases)). Qed.

Theorem third_theorem : forall θ x_ℓ x_u, 0 < θ -> u x_ℓ = θ -> ℓ x_u = θ ->
  coverage u' θ = 1 / 2 + 1 / 2 * (1 - ε) * Φ x_u - Rmin (1 / 2) (Φ x_ℓ) * ε.
Proof. exact (for_normal (@GaussianCoverage.modified_coverage)). Qed.

Theorem third_theorem_at_zero : coverage u' 0 = 1 / (1 + ε).
Proof. exact (for_normal (@GaussianCoverage.modified_coverage_at_zero)). Qed.

End Gaussian.

(** * The Poisson example: n events are seen, on a background of mean b *)

Definition p λ n := exp (- λ) * λ ^ n / INR (fact n).                                (* Eq. 7 *)
Definition P λ n := sum_f_R0 (p λ) n.
Definition H n y : R := RInt (fun x => p x n) 0 y.

Theorem incomplete_gamma : forall n μ, H n μ = 1 - P μ n.
Proof. exact Poisson.incomplete_gamma. Qed.

Section Poisson.
Variables (ε b : R) (n : nat).
Hypothesis ε_range : 0 < ε < 1.
Hypothesis b_range : 0 <= b.

Definition posterior θ := p (θ + b) n / P b n.                                       (* Eq. 9 *)
Definition is_interval ℓ u :=
  0 <= ℓ <= u /\ RInt posterior ℓ u = 1 - ε /\                                      (* Eq. 10 *)
  exists c, forall θ, 0 <= θ -> (ℓ <= θ <= u <-> posterior θ >= c).                 (* Eq. 11 *)

Theorem poisson_credible_level : forall ℓ u,
  RInt posterior ℓ u = (P (b + ℓ) n - P (b + u) n) / P b n.
Proof. exact (PoissonInterval.posterior_mass b n). Qed.

Theorem poisson_interval_exists : exists ℓ u, is_interval ℓ u.
Proof. exact (PoissonInterval.interval_exists ε b n ε_range b_range). Qed.

Theorem poisson_interval_unique : forall ℓ u L U,
  is_interval ℓ u -> is_interval L U -> L = ℓ /\ U = u.
Proof. exact (PoissonInterval.interval_unique ε b n b_range). Qed.

Theorem poisson_interval_shortest : forall ℓ u, is_interval ℓ u ->
  forall L U, 0 <= L <= U -> RInt posterior L U >= 1 - ε -> U - L >= u - ℓ.
Proof. exact (PoissonInterval.interval_shortest ε b n ε_range b_range). Qed.

Variable θ : R.
Hypothesis θ_range : 0 <= θ.

(** M counts j background and m - j signal events, given j ≤ n. Its mass function is k, its
    distribution function is K, and Prob_M is the probability of an event about it. *)
Definition k m := sum_f_R0 (fun j => p b j * p θ (m - j)) (min m n) / P b n.
Definition K m := sum_f_R0 k m.
Definition Prob_M (A : nat -> Prop) := Series (fun m => k m * indicator (A m)).

Theorem poisson_conditional_cdf : forall m,
  ((m <= n)%nat -> K m = P (θ + b) m / P b n) /\
  ((m > n)%nat -> K m = sum_f_R0 (fun j => p b j * P θ (m - j)) n / P b n).
Proof. exact (PoissonConditional.K_formula b n θ). Qed.

Theorem poisson_nearly_uniform :                                                    (* Eq. 24 *)
  (forall m, Prob_M (fun M => K M <= K m) = K m) /\
  (forall y, 0 <= y < 1 ->
     exists j, K j - k j <= y < K j /\ Prob_M (fun M => K M <= y) = K j - k j).
Proof. exact (PoissonConditional.K_nearly_uniform b n θ b_range θ_range). Qed.

Variables ℓ u : R.
Hypothesis interval : is_interval ℓ u.
Definition y_ℓ := (1 - H n (b + u)) / P b n.
Definition y_u := (1 - H n (b + ℓ)) / P b n.

Theorem poisson_pivot : ℓ <= θ <= u <-> y_ℓ <= K n <= y_u.
Proof. exact (PoissonConditional.pivot b n θ b_range θ_range ε ℓ u interval). Qed.

(** The error is at most the atom at which K passes y_ℓ, or the one at which it passes y_u. *)
Theorem poisson_conditional_coverage :                                              (* Eq. 25 *)
  let coverage := Prob_M (fun M => y_ℓ <= K M <= y_u) in
  (exists i, K i - k i < y_ℓ <= K i /\ coverage <= 1 - ε + k i) /\
  (ℓ > 0 -> exists j, K j - k j <= y_u < K j /\ coverage > 1 - ε - k j) /\
  (ℓ = 0 -> coverage > 1 - ε).
Proof.
  exact (PoissonConditional.conditional_coverage b n θ b_range θ_range ε ℓ u ε_range interval).
Qed.

End Poisson.
