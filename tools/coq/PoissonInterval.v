(** Eqs. 10 and 11 have one solution [ℓ, u] for every n and b, and it is the shortest interval. *)

Require Export Poisson.

(** * An interval of each width w whose ends are equally probable *)

(** The left end solves p_(λ+w)(n) = p_λ(n), so it is w / (exp(w/n) - 1), or 0 for n = 0. *)
Lemma left_end n : exists (left : R -> R) C, forall w, 0 < w ->
  continuous left w /\ 0 <= left w /\ w * left w <= C /\
  (0 < left w -> p (left w + w) n = p (left w) n) /\
  (forall λ, left w <= λ -> p (λ + w) n <= p λ n).
Proof.
  destruct (Nat.eq_dec n 0) as [-> | nonzero].
  { exists (fun _ => 0), 0. intros. repeat split; try lra; [apply continuous_const |].
    intros. rewrite !p_first. left. apply exp_increasing. lra. }
  assert (0 < INR n) by (apply lt_0_INR; lia).
  exists (fun w => w / (exp (w / INR n) - 1)), (4 * INR n ^ 2). intros w w_pos.
  set (r := exp (w / INR n)). set (a := w / (r - 1)). set (t := w / INR n / 2).
  assert (0 < t) by (unfold t; repeat apply Rdiv_lt_0_compat; lra).
  assert (1 + t * t < r).
  { unfold r. replace (w / INR n) with (t + t) by (unfold t; lra).
    rewrite exp_plus. generalize (exp_ineq1_le t). nra. }
  assert (1 < r) by nra.
  assert (0 < a) by (apply Rdiv_lt_0_compat; lra).
  assert (balance : a + w = a * r) by (unfold a; field; lra).
  assert (shift : forall λ, p λ n = exp (- (λ + w)) * (λ * r) ^ n / INR (fact n)).
  { intro. unfold p. rewrite Rpow_mult_distr, <- (Rpower_pow n r) by lra. unfold Rpower, r.
    rewrite ln_exp. replace (- λ) with (- (λ + w) + INR n * (w / INR n)) by (field; lra).
    rewrite exp_plus. lra. }
  repeat split.
  - apply smooth_continuous. auto_derive. fold (w / INR n) r. lra.
  - lra.
  - assert (a * (t * t) <= w) by nra.
    replace (4 * INR n ^ 2) with (w * (w / (t * t))) by (unfold t; field; lra).
    apply Rmult_le_compat_l; [lra |]. rewrite <- Rle_div_r; nra.
  - intros _. now rewrite (shift a), <- balance.
  - intros λ ?. rewrite (shift λ).
    apply Rmult_le_compat_r; [left; apply Rinv_0_lt_compat, INR_fact_lt_0 |].
    apply Rmult_le_compat_l; [left; apply exp_pos |]. apply pow_incr. nra.
Qed.

Lemma level_set_between n b lo hi :
  0 <= b <= lo -> lo < hi -> p hi n <= p lo n -> (b < lo -> p hi n = p lo n) ->
  forall λ, b <= λ -> (lo <= λ <= hi <-> p hi n <= p λ n).
Proof.
  intros ? ? ? ? λ ?.
  destruct (Req_dec λ lo) as [-> | ?]; [lra |]. destruct (Req_dec λ hi) as [-> | ?]; [lra |].
  generalize (p_unimodal n λ lo hi) (p_unimodal n lo λ hi) (p_unimodal n lo hi λ). lra.
Qed.

Section Interval.
Variables (ε b : R) (n : nat).
Hypothesis ε_range : 0 < ε < 1.
Hypothesis b_range : 0 <= b.

Definition posterior θ := p (θ + b) n / P b n.
Definition solves ℓ u :=
  0 <= ℓ <= u /\ RInt posterior ℓ u = 1 - ε /\
  exists c, forall θ, 0 <= θ -> (ℓ <= θ <= u <-> posterior θ >= c).

Lemma tail_slope θ : is_derive (fun θ => - (P (b + θ) n / P b n)) θ (posterior θ).
Proof.
  pose (f λ := P λ n). change (is_derive (fun θ => - (f (b + θ) / f b)) θ (posterior θ)).
  auto_derive; [apply P_smooth |]. unfold f. rewrite Derive_P, (Rplus_comm b). unfold posterior. lra.
Qed.

Theorem posterior_mass L U : RInt posterior L U = (P (b + L) n - P (b + U) n) / P b n.
Proof.
  apply is_RInt_unique.
  replace (_ / _) with (- (P (b + U) n / P b n) - - (P (b + L) n / P b n)) by lra.
  apply (antiderivative _ _ tail_slope). intro. apply smooth_continuous.
  unfold posterior, p. now auto_derive.
Qed.

(** * Existence: the probability of the level set of width w runs from 0 to 1 *)

Lemma width_exists (left : R -> R) C :
  (forall w, 0 < w -> continuous left w /\ 0 <= left w /\ w * left w <= C) ->
  exists w, 0 < w /\ P (Rmax b (left w)) n - P (Rmax b (left w) + w) n = (1 - ε) * P b n.
Proof.
  intro facts. pose proof (P_positive b n b_range). destruct (P_vanishes n) as (D & vanishes).
  pose (lo w := Rmax b (left w)). pose (narrow := (1 - ε) * P b n).
  pose (wide := Rmax narrow ((C + D) / (ε * P b n))).
  assert (0 < narrow) by (unfold narrow; nra).
  assert (narrow <= wide) by apply Rmax_l.
  assert (above : forall w, b <= lo w) by (intro; apply Rmax_l).
  destruct (root (fun w => P (lo w) n - P (lo w + w) n - narrow) narrow wide) as (w & ? & ?);
    [| trivial | split | exists w; fold (lo w) narrow; lra].
  - intros w ?. destruct (facts w) as [cont _]; [lra |].
    assert (continuous lo w).
    { apply (continuous_ext (fun w => (b + left w + Rabs (b - left w)) * / 2)).
      { intro. unfold lo. in_R. by_cases. }
      apply @continuous_mult; [apply @continuous_plus | apply continuous_const].
      - apply @continuous_plus; [apply continuous_const | exact cont].
      - apply continuous_Rabs_comp, @continuous_minus; [apply continuous_const | exact cont]. }
    assert (P_of : forall f, continuous f w -> continuous (fun w : R => P (f w) n) w).
    { intros. apply (continuous_comp f (fun λ => P λ n)), smooth_continuous, P_smooth. trivial. }
    apply @continuous_minus; [apply @continuous_minus | apply continuous_const]; apply P_of.
    + trivial.
    + apply @continuous_plus; [trivial | apply continuous_id].
  - generalize (P_falls_slowly n (lo narrow) (lo narrow + narrow)) (above narrow). lra.
  - destruct (facts wide) as (_ & ? & ?); [lra |]. specialize (above wide).
    assert (P b n - P (lo wide) n <= left wide).
    { generalize (P_falls_slowly n b (lo wide)). unfold lo. by_cases. }
    assert (wide * P (lo wide + wide) n <= D).
    { generalize (vanishes (lo wide + wide) ltac:(lra))
        (P_positive (lo wide + wide) n ltac:(lra)). nra. }
    assert (C + D <= wide * (ε * P b n)) by (apply Rle_div_l; [nra | apply Rmax_r]).
    enough (left wide + P (lo wide + wide) n <= ε * P b n) by (unfold narrow; lra). nra.
Qed.

Theorem interval_exists : exists ℓ u, solves ℓ u.
Proof.
  pose proof (P_positive b n b_range). destruct (left_end n) as (left & C & facts).
  destruct (width_exists left C) as (w & w_pos & mass); [intros w ?%facts; tauto |].
  destruct (facts w w_pos) as (_ & _ & _ & equal & lower).
  set (lo := Rmax b (left w)) in *. assert (b <= lo) by apply Rmax_l.
  exists (lo - b), (lo + w - b). split; [lra | split].
  - rewrite posterior_mass, !Rplus_minus, mass. in_R. field. lra.
  - exists (p (lo + w) n / P b n). intros θ ?.
    assert (level : lo <= θ + b <= lo + w <-> p (lo + w) n <= p (θ + b) n).
    { apply (level_set_between n b); try lra; [apply lower, Rmax_r |].
      intro. replace lo with (left w) by (unfold lo in *; by_cases).
      apply equal. unfold lo in *. by_cases. }
    assert (0 < / P b n) by now apply Rinv_0_lt_compat.
    unfold posterior. split; intro; [| enough (p (lo + w) n <= p (θ + b) n) by lra; nra].
    assert (p (lo + w) n <= p (θ + b) n) by lra. nra.
Qed.

(** * Uniqueness and length *)

Lemma solves_mass ℓ u : solves ℓ u -> P (b + ℓ) n - P (b + u) n = (1 - ε) * P b n.
Proof.
  intros (_ & <- & _). rewrite posterior_mass. field. generalize (P_positive b n b_range). lra.
Qed.

Theorem interval_unique ℓ u ℓ' u' : solves ℓ u -> solves ℓ' u' -> ℓ' = ℓ /\ u' = u.
Proof.
  (* Level sets are nested, and a strictly larger one would hold more. *)
  intros one two. generalize (solves_mass _ _ one) (solves_mass _ _ two).
  destruct one as (? & _ & c & level), two as (? & _ & c' & level').
  assert (ℓ <= ℓ' /\ u' <= u \/ ℓ' <= ℓ /\ u <= u').
  { destruct (Rle_or_lt c c'); [left | right].
    - generalize (level ℓ') (level u') (level' ℓ') (level' u'). lra.
    - generalize (level ℓ) (level u) (level' ℓ) (level' u). lra. }
  assert (order := fun x y (_ : 0 <= x) (_ : 0 <= y) =>
    P_le n (b + x) (b + y) ltac:(lra) ltac:(lra)).
  generalize (order ℓ ℓ' ltac:(lra) ltac:(lra)) (order ℓ' ℓ ltac:(lra) ltac:(lra))
    (order u u' ltac:(lra) ltac:(lra)) (order u' u ltac:(lra) ltac:(lra)). lra.
Qed.

Theorem interval_shortest ℓ u : solves ℓ u ->
  forall L U, 0 <= L <= U -> RInt posterior L U >= 1 - ε -> U - L >= u - ℓ.
Proof.
  intros (? & <- & c & level) L U ?. rewrite !posterior_mass. intro.
  apply Rle_ge, (level_set_shortest _ _ c ℓ u L U tail_slope); try lra.
  - assert (0 < posterior (u + 1)).
    { apply Rdiv_lt_0_compat; [apply p_positive | apply P_positive]; lra. }
    generalize (level (u + 1)). lra.
  - intro θ. generalize (level θ). lra.
Qed.

End Interval.
