# Released addresses whose section or label has moved or been renamed.
#
# old page:
#   old anchor: page#anchor

invariance:
  without-normal-errors: asymptotics#without-normal-errors
  a-check: asymptotics#a-check
  what-if-a-path-is-fixed-and-not-zero: asymptotics#what-if-a-path-is-fixed-and-not-zero
  other-models: asymptotics#other-models
  when-a-condition-fails: asymptotics#when-a-condition-fails
  assumption-1: asymptotics#assumption-1
  proposition-1: asymptotics#proposition-1
  remark-1: asymptotics#remark-1
  equation-eq-invariance-stacked: asymptotics#equation-eq-invariance-stacked
  equation-eq-invariance-robust: asymptotics#equation-eq-invariance-robust
  equation-eq-invariance-remainder: asymptotics#equation-eq-invariance-remainder
  fig-invariance-limit: asymptotics#fig-invariance-limit
  ex-invariance-3: asymptotics#ex-invariance-3

power:
  a-ceiling-for-every-test: power#a-ceiling-for-tests-that-ignore-signs
  how-many-observations: planning#the-sample-size-how-many-people
  equation-eq-power-noncentralities: planning#equation-eq-power-noncentralities
  what-you-need: power-and-coherence#what-you-need
  a-formula-for-the-power: power-and-coherence#a-formula-for-the-power
  lemma-power-formula: power-and-coherence#lemma-power-formula
  the-tests-side-by-side: power-and-coherence#the-tests-side-by-side
  table-paper-2: power-and-coherence#table-paper-2
  fig-paper-c1: power-and-coherence#fig-paper-c1
  fig-paper-c2: power-and-coherence#fig-paper-c2
  lemma-power-ceiling: power-and-coherence#lemma-power-ceiling
  index-neymanpearson-lemma: power-and-coherence#index-neymanpearson-lemma
  optional-the-truncated-test-compared: power-and-coherence#against-the-truncated-test
  ex-power-truncated: power-and-coherence#ex-power-truncated

b-search:
  what-decides: optimal-b#what-decides
  fig-b-search-eps: optimal-b#fig-b-search-eps
  from-level-to-level: optimal-b#from-level-to-level
  fig-paper-4: optimal-b#fig-paper-4
  small-levels: optimal-b#small-levels
  lemma-small-levels: optimal-b#lemma-small-levels
  table-4-b-at-every-percentage-level: optimal-b#table-4-b-at-every-percentage-level
  table-paper-4: optimal-b#table-paper-4
  ex-b-search-4: optimal-b#ex-b-search-4

truncated:
  equation-eq-truncated-antiderivative: tail-bound#equation-eq-truncated-antiderivative
  equation-eq-truncated-ub: tail-bound#equation-eq-truncated-ub
  fig-paper-a5-3: tail-bound#fig-paper-a5-3

several-paths:
  moderated-mediation: recipes#moderated-mediation

meaning:
  what-you-need: identification#what-you-need
  when-the-product-is-the-indirect-effect: identification#when-the-product-is-the-indirect-effect
  lemma-meaning-product: identification#lemma-meaning-product
  measurement-error-in-the-mediator: identification#measurement-error-in-the-mediator
  fig-meaning-measurement: identification#fig-meaning-measurement
  the-wrong-order: identification#the-wrong-order
  fig-meaning-order: identification#fig-meaning-order
  a-confounder-that-the-cause-affects: identification#a-confounder-that-the-cause-affects
  fig-meaning-affected: identification#fig-meaning-affected
  a-product-of-the-cause-and-the-mediator: identification#a-product-of-the-cause-and-the-mediator
  equation-eq-meaning-product: identification#equation-eq-meaning-product
  fig-meaning-interaction: identification#fig-meaning-interaction
  ex-meaning-contacts: identification#ex-meaning-contacts

sensitivity:
  what-you-need: sensitivity-in-full#what-you-need
  lemma-sensitivity-path: sensitivity-in-full#lemma-sensitivity-path
  from-a-regression-table: sensitivity-in-full#from-a-regression-table
  equation-eq-sensitivity-se: sensitivity-in-full#equation-eq-sensitivity-se
  index-partial-correlation: sensitivity-in-full#index-partial-correlation
  fig-sensitivity-jobs: sensitivity-in-full#fig-sensitivity-jobs
  estress: sensitivity-in-full#estress
  fig-sensitivity-estress: sensitivity-in-full#fig-sensitivity-estress
  a-check-against-r: sensitivity-in-full#a-check-against-r
  where-the-analysis-can-fail: sensitivity-in-full#where-the-analysis-can-fail
  ex-sensitivity-measurement: sensitivity-in-full#ex-sensitivity-measurement

estress:
  two-regressions-from-the-moments: estress-numbers#two-regressions-from-the-moments
  equation-eq-estress-products: estress-numbers#equation-eq-estress-products
  four-diagnostics: estress-numbers#four-diagnostics
  the-p-value-the-paper-s-way: estress-numbers#the-p-value-the-paper-s-way
  the-p-value-exactly: estress-numbers#the-p-value-exactly
  the-p-value-without-the-table: estress-numbers#the-p-value-without-the-table
  fig-estress-errors: estress-numbers#fig-estress-errors
  equation-eq-estress-variance: estress-numbers#equation-eq-estress-variance
  a-hidden-confounder: sensitivity-in-full#estress
  equation-eq-estress-rho: sensitivity-in-full#equation-eq-sensitivity-in-full-t
  ex-estress-3: estress-numbers#ex-estress-3
  ex-estress-4: estress-numbers#ex-estress-4
  what-you-need: estress-numbers#what-you-need

own-data:
  a-binary-outcome-framing: files-and-errors#a-binary-outcome-framing
  fig-own-data-points: files-and-errors#fig-own-data-points
  from-a-file: files-and-errors#from-a-file
  one-command: files-and-errors#one-command
  when-the-data-are-refused: files-and-errors#when-the-data-are-refused
  which-standard-errors: files-and-errors#which-standard-errors
  when-not-to-use-this-test: files-and-errors#when-not-to-use-this-test
  ex-own-data-1: files-and-errors#ex-own-data-1
  ex-own-data-2: files-and-errors#ex-own-data-2
  ex-own-data-3: files-and-errors#ex-own-data-3
  what-you-need: files-and-errors#what-you-need
  index-binary-outcome: files-and-errors#index-binary-outcome
  index-log-odds: files-and-errors#index-log-odds
  index-logit: files-and-errors#index-logit
  index-probit: files-and-errors#index-probit
  index-sampling-weight: files-and-errors#index-sampling-weight
  clusters-weights-and-other-models: files-and-errors#clustered-rows
  only-the-wedge-rejects: own-data#five-questions-to-ask

mediation:
  what-you-need: mediation#mediation-and-why-it-is-hard-to-test
  index-alternative: invariance#index-alternative
  index-nuisance-parameter: two-statistics#index-nuisance-parameter
  index-critical-region: two-statistics#index-critical-region

two-statistics:
  what-you-need: mediation#two-regressions-three-paths
  fig-two-statistics-independent: invariance#fig-two-statistics-independent
  when-the-second-path-is-not-zero: invariance#when-the-second-path-is-not-zero
  one-statistic-squared: order-statistics#one-squared-statistic
  equation-eq-two-statistics-cdf: order-statistics#equation-eq-order-statistics-cdf
  equation-eq-two-statistics-pdf: order-statistics#equation-eq-order-statistics-pdf
  equation-eq-two-statistics-null: order-statistics#equation-eq-order-statistics-null
  equation-eq-two-statistics-regions: order-statistics#equation-eq-order-statistics-regions
  index-noncentral-chi-squared-distribution: order-statistics#index-noncentral-chi-squared-distribution
  index-central-statistic: order-statistics#index-central-statistic
  index-null-density: order-statistics#index-null-density
  index-null-rejection-probability: order-statistics#index-null-rejection-probability

lr-and-sobel:
  what-you-need: lr-sizes#what-you-need
  equation-eq-lr-and-sobel-lr: lr-sizes#equation-eq-lr-and-sobel-lr
  equation-eq-lr-and-sobel-power: lr-sizes#equation-eq-lr-and-sobel-power
  equation-eq-lr-and-sobel-nrp: lr-sizes#equation-eq-lr-and-sobel-nrp
  equation-eq-lr-and-sobel-delta: lr-sizes#equation-eq-lr-and-sobel-delta
  equation-eq-lr-and-sobel-wald: lr-sizes#equation-eq-lr-and-sobel-wald
  equation-eq-lr-and-sobel-gap: lr-sizes#equation-eq-lr-and-sobel-gap
  fig-paper-1: lr-sizes#fig-paper-1
  proposition-2: lr-sizes#proposition-2
  corollary-1: lr-sizes#corollary-1
  lemma-lr-and-sobel-sobel: lr-sizes#lemma-lr-and-sobel-sobel
  lemma-lr-and-sobel-monotone: lr-sizes#lemma-lr-and-sobel-monotone
  when-the-statistics-are-dependent: lr-sizes#when-the-statistics-are-dependent
  ex-lr-and-sobel-2: lr-sizes#ex-lr-and-sobel-2
  index-wald-statistic: lr-sizes#index-wald-statistic

p-values:
  what-you-need: power-and-coherence#what-you-need
  why-a-p-value-needs-coherence: power-and-coherence#coherence
  the-simply-augmented-test-is-coherent: power-and-coherence#coherence
  significant-at-5-but-not-at-10: power-and-coherence#coherence
  optional-the-truncated-and-vg2-tests: power-and-coherence#coherence
  fig-paper-6: power-and-coherence#fig-paper-6
  lemma-p-values-coherence: power-and-coherence#lemma-p-values-coherence
  equation-eq-p-values-minimum: power-and-coherence#equation-eq-p-values-minimum
  without-the-table: power-and-coherence#without-the-table
  its-distribution-under-the-null: power-and-coherence#its-distribution-under-the-null
  fig-p-values-null: power-and-coherence#fig-p-values-null
  ex-p-values-diagonal: power-and-coherence#ex-p-values-diagonal
  how-often-the-sign-is-wrong: guarantees#how-often-the-sign-is-wrong
  a-bound-on-sign-errors: guarantees#a-bound-on-sign-errors
  lemma-p-values-signs: guarantees#lemma-p-values-signs

intervals:
  try-it-first: intervals#the-lr-interval
  what-you-need: guarantees#what-you-need
  equation-eq-intervals-lr: guarantees#equation-eq-intervals-lr
  the-lr-interval-never-covers-too-little: guarantees#the-lr-interval-never-covers-too-little
  theorem-lr-coverage: guarantees#theorem-lr-coverage
  the-idea-of-the-proof: guarantees#the-idea-of-the-proof
  the-proof-in-five-steps: guarantees#the-proof-in-five-steps
  fig-intervals-step-1: guarantees#fig-intervals-step-1
  fig-intervals-step-2: guarantees#fig-intervals-step-2
  equation-eq-intervals-bend: guarantees#equation-eq-intervals-bend
  fig-intervals-step-3: guarantees#fig-intervals-step-3
  fig-intervals-step-4: guarantees#fig-intervals-step-4
  fig-intervals-step-5: guarantees#fig-intervals-step-5
  what-the-theorem-needs: guarantees#what-the-theorem-needs
  intervals-needs: guarantees#intervals-needs
  standard-errors-that-are-estimated: guarantees#standard-errors-that-are-estimated
  estimates-that-are-correlated: guarantees#estimates-that-are-correlated
  where-the-interval-is-wider-than-it-need-be: guarantees#where-the-interval-is-wider-than-it-need-be
  ex-intervals-3: guarantees#ex-intervals-3
  ex-intervals-5: guarantees#ex-intervals-5

exact-test:
  what-the-lr-test-leaves-unspent: exact-theorem#what-the-lr-test-leaves-unspent
  equation-eq-exact-test-unspent: exact-theorem#equation-eq-exact-test-unspent
  proposition-3: exact-theorem#proposition-3
  remark-2: exact-theorem#remark-2
  a-staircase-of-triangles: exact-theorem#a-staircase-of-triangles
  fig-exact-test-staircase: exact-theorem#fig-exact-test-staircase
  theorem-1: exact-theorem#theorem-1
  lemma-largest-knot: exact-theorem#lemma-largest-knot
  proof-of-the-theorem: exact-theorem#proof-of-the-theorem
  equation-eq-exact-test-collected: exact-theorem#equation-eq-exact-test-collected
  equation-eq-exact-test-system: exact-theorem#equation-eq-exact-test-system
  the-test-at-5: exact-theorem#the-test-at-5
  example-1: exact-theorem#example-1
  fig-paper-2: exact-theorem#fig-paper-2
  area-is-not-probability: exact-theorem#area-is-not-probability
  the-power-gained: exact-theorem#the-power-gained
  equation-eq-exact-test-gain: exact-theorem#equation-eq-exact-test-gain
  remark-3: exact-theorem#remark-3
  definition-coherence: exact-theorem#definition-coherence
  ex-exact-test-1: exact-theorem#ex-exact-test-1
  ex-exact-test-3: exact-theorem#ex-exact-test-3
  what-you-need: exact-theorem#what-you-need
  index-similar-test: exact-theorem#index-similar-test
  index-augmentation: exact-theorem#index-augmentation
  index-knot: exact-theorem#index-knot
  exact-test-five-percent: exact-theorem#exact-test-five-percent

simply-augmented:
  fig-paper-3: wedge-formulas#fig-paper-3
  the-null-rejection-probability: wedge-formulas#the-null-rejection-probability
  proposition-4: wedge-formulas#proposition-4
  equation-eq-simply-augmented-wedge: wedge-formulas#equation-eq-simply-augmented-wedge
  equation-eq-simply-augmented-discrepancy: wedge-formulas#equation-eq-simply-augmented-discrepancy
  no-b-is-exact: wedge-formulas#no-b-is-exact
  proposition-5: wedge-formulas#proposition-5
  equation-eq-simply-augmented-series: wedge-formulas#equation-eq-simply-augmented-series
  one-at-a-time: wedge-formulas#one-at-a-time
  proposition-6: wedge-formulas#proposition-6
  table-1-the-root-at-seven-noncentralities: wedge-formulas#table-1-the-root-at-seven-noncentralities
  table-paper-1: wedge-formulas#table-paper-1
  fig-simply-augmented-roots: wedge-formulas#fig-simply-augmented-roots
  how-much-over-rejection: wedge-formulas#how-much-over-rejection
  proposition-7: wedge-formulas#proposition-7
  equation-eq-simply-augmented-squeeze: wedge-formulas#equation-eq-simply-augmented-squeeze
  lemma-optimal-b: wedge-formulas#lemma-optimal-b
  fig-paper-5: wedge-formulas#fig-paper-5
  ex-simply-augmented-2: wedge-formulas#ex-simply-augmented-2
  ex-simply-augmented-3: wedge-formulas#ex-simply-augmented-3
  one-integral-for-every-test: wedge-formulas#one-integral-for-every-test
  what-you-need: wedge-formulas#what-you-need
  index-discrepancy: no-block#index-discrepancy
  optional-a-second-proof-that-no-b-is-exact: wedge-formulas#no-b-is-exact
  optional-the-truncated-test-compared: wedge-formulas#the-truncated-test-compared
  optional-one-integral-for-every-test: wedge-formulas#one-integral-for-every-test

heteroskedasticity:
  index-heteroskedasticity: estress#index-heteroskedasticity

in-practice:
  index-cautious-analysis: own-data#index-cautious-analysis

# Whole pages, from the root of the site.
_modules/medtest/_analysis/bootstrap.html: _modules/medtest/_analysis/data/bootstrap.html
_modules/medtest/_analysis/cautions.html: _modules/medtest/_analysis/report/notes.html
_modules/medtest/_analysis/columns.html: _modules/medtest/_analysis/data/columns.html
_modules/medtest/_analysis/design.html: _modules/medtest/_analysis/data/design.html
_modules/medtest/_analysis/display.html: _modules/medtest/_analysis/report/tables.html
_modules/medtest/_analysis/doubts.html: _modules/medtest/_analysis/report/notes.html
_modules/medtest/_analysis/equations.html: _modules/medtest/_analysis/data/equations.html
_modules/medtest/_analysis/figures.html: _modules/medtest/_analysis/report/figures.html
_modules/medtest/_analysis/fitted.html: _modules/medtest/_analysis/fits/fitted.html
_modules/medtest/_analysis/pairs.html: _modules/medtest/_analysis/fits/pairs.html
_modules/medtest/_analysis/sample.html: _modules/medtest/_analysis/data/sample.html
_modules/medtest/_analysis/wording.html: _modules/medtest/_analysis/report/sentence.html
