format: jb-book
root: book/index
parts:
  - caption: I. The course
    numbered: 1
    chapters:
      - file: book/mediation
      - file: book/meaning
      - file: book/two-statistics
      - file: book/lr-and-sobel
      - file: book/exact-test
      - file: book/simply-augmented
      - file: book/power
      - file: book/p-values
      - file: book/intervals
      - file: book/estress
      - file: book/own-data
      - file: book/sensitivity
  - caption: II. The paper, proof by proof
    numbered: 1
    chapters:
      - file: book/results
      - file: book/invariance
      - file: book/asymptotics
      - file: book/order-statistics
      - file: book/lr-sizes
      - file: book/exact-theorem
      - file: book/no-block
      - file: book/truncated
      - file: book/wedge-formulas
      - file: book/b-search
      - file: book/optimal-b
      - file: book/certificate
      - file: book/power-and-coherence
      - file: book/simulations
      - file: book/heteroskedasticity
      - file: book/estress-numbers
  - caption: III. Your own study
    numbered: 1
    chapters:
      - file: book/files-and-errors
      - file: book/in-practice
      - file: book/identification
      - file: book/sensitivity-in-full
      - file: book/designs
      - file: book/several-paths
      - file: book/recipes
      - file: book/planning
  - caption: IV. Beyond the paper
    numbered: 1
    chapters:
      - file: book/guarantees
      - file: book/envelope
      - file: book/tolerance
      - file: book/finite-samples
      - file: book/uniform-size
      - file: book/many-mediators
      - file: book/other-tests
  - caption: Reference
    chapters:
      - file: book/run
      - file: book/calculator
      - file: book/teachers
      - file: book/replication
      - file: book/tail-bound
      - file: book/notation
      - file: book/glossary
      - file: book/api
      - file: book/bibliography
      - file: book/terms
