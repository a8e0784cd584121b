(** The probability of an event about the error Δ, as an integral of φ. *)

Require Export Bell.

Section Probability.
Context `{Bell}.

Definition Prob (A : R -> Prop) : R :=
  RInt_gen (fun Δ => φ Δ * indicator (A Δ)) (Rbar_locally m_infty) (Rbar_locally p_infty).

Variable A : R -> Prop.
Let f Δ := φ Δ * indicator (A Δ).

Lemma integral_inside a b :
  a <= b -> (forall Δ, a < Δ < b -> A Δ) -> is_RInt f a b (Φ b - Φ a).
Proof.
  intros ? inside. apply (is_RInt_ext φ).
  - intros. unfold f. rewrite indicator_true; [in_R; ring | apply inside; by_cases].
  - apply (antiderivative Φ φ Φ_slope), φ_continuous.
Qed.

Lemma integral_outside a b : a <= b -> (forall Δ, a < Δ < b -> ~ A Δ) -> is_RInt f a b 0.
Proof.
  intros. apply integral_of_zero; trivial. intros. unfold f.
  rewrite indicator_false; [ring | auto].
Qed.

Lemma Prob_limit (value : R) :
  (forall e, 0 < e -> exists lo hi, forall a b, a < lo -> hi < b ->
     exists v : R, is_RInt f a b v /\ Rabs (v - value) < e) ->
  Prob A = value.
Proof.
  intro near. apply (is_RInt_gen_unique f), improper_integral. intros e pos.
  destruct (near e pos) as (lo & hi & close).
  exists (fun a => a < lo), (fun b => hi < b). repeat split; [now exists lo | now exists hi | easy].
Qed.

Lemma Prob_between lo hi :
  lo <= hi -> (forall Δ, lo < Δ < hi -> A Δ) -> (forall Δ, A Δ -> lo <= Δ <= hi) ->
  Prob A = Φ hi - Φ lo.
Proof.
  intros ? inside outside. apply Prob_limit. intros. exists lo, hi. intros.
  exists (0 + (Φ hi - Φ lo) + 0). split; [| by_cases].
  apply (integrals_add f a hi); [apply (integrals_add f a lo) |].
  - apply integral_outside; [| intros Δ ? ?%outside]; lra.
  - now apply integral_inside.
  - apply integral_outside; [| intros Δ ? ?%outside]; lra.
Qed.

Lemma Prob_below hi : (forall Δ, A Δ <-> Δ <= hi) -> Prob A = Φ hi.
Proof.
  intro event. apply Prob_limit. intros e pos. destruct (Φ_vanishes e pos) as (M & small).
  exists (Rmin M hi), hi. intros. exists (Φ hi - Φ a + 0).
  split; [| specialize (small a); by_cases].
  apply (integrals_add f a hi).
  - apply integral_inside; [by_cases |]. intros. apply event. lra.
  - apply integral_outside; [| intros Δ ? ?%event]; lra.
Qed.

End Probability.
