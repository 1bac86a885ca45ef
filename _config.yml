title: Testing for Mediation
author: the medtest contributors
copyright: "2026"
only_build_toc_files: false

execute:
  execute_notebooks: cache
  timeout: 300
  stderr_output: error

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

bibtex_bibfiles: [book/references.bib]

html:
  favicon: book/_static/favicon.svg
  use_multitoc_numbering: true

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx_proof
    - sphinx_exercise
  local_extensions:
    chapter_links: book/_ext
    downloads: book/_ext
    formulas: book/_ext
    forwards: book/_ext
    interactive: book/_ext
    narrow_figures: book/_ext
    page_loading: book/_ext
    page_repairs: book/_ext
    questions: book/_ext
    reading_time: book/_ext
    section_search: book/_ext
    source_links: book/_ext
    term_index: book/_ext
  config:
    language: en
    include_patterns: ["book/*.md"]
    templates_path: [book/_templates]
    html_static_path: [book/_static]
    html_css_files: [book.css, print.css]
    html_js_files: [book.js]
    html_domain_indices: false
    html_use_index: false
    html_context:
      default_mode: auto
    html_theme_options:
      search_bar_text: Search this book
      home_page_in_toc: true
      show_navbar_depth: 0  # only the current part is open
      navigation_with_keys: false
      use_fullscreen_button: false
      pygments_light_style: a11y-high-contrast-light
      pygments_dark_style: a11y-high-contrast-dark
    html_math_renderer: mathml  # see book/_ext/formulas.py
    bibtex_reference_style: author_year
    proof_title_format: " %t"
    nb_execution_raise_on_error: true
    nb_execution_show_tb: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    nb_merge_streams: true
    nb_render_markdown_format: myst  # so that a Markdown output may hold formulas
    napoleon_custom_sections: [[Attributes, params_style]]
    napoleon_use_param: false
    napoleon_use_rtype: false
    autodoc_typehints: none
    autodoc_member_order: bysource
