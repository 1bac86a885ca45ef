name: Test and publish the book

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pages: read
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0 # The tests take the releases from the history.
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
      # Asks GitHub for the site's address. Without Pages it fails, and the tests still run.
      - id: pages
        if: github.event_name == 'push'
        continue-on-error: true
        uses: actions/configure-pages@v6
      - run: bash .ci/run
        env:
          MEDTEST_REQUIRE_HISTORY: "1"
          MEDTEST_SITE_URL: ${{ steps.pages.outputs.base_url }}
          MEDTEST_REPOSITORY_URL: ${{ github.server_url }}/${{ github.repository }}
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
      - uses: actions/upload-artifact@v7
        with:
          name: notebooks
          path: _build/html/notebooks

  publish:
    if: github.event_name == 'push'
    needs: test
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      contents: write
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - uses: actions/checkout@v7
      - name: Start an empty branch for Colab, which opens notebooks from GitHub
        run: git switch --orphan built-notebooks
      - uses: actions/download-artifact@v8
        with:
          name: notebooks
      # This comes before the site, so that no published button leads to a missing notebook.
      - name: Replace that branch with the built notebooks
        run: |
          git config user.name "github-actions[bot]"
          git config user.email "41898282+github-actions[bot]@users.noreply.github.com"
          git add -- *.ipynb
          git commit --quiet --message "Build the notebooks of $GITHUB_SHA"
          git push --force origin built-notebooks
      - id: deployment
        uses: actions/deploy-pages@v5
