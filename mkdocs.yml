site_name: Tessera
site_dir: build/site
use_directory_urls: false
theme:
  name: readthedocs
  highlightjs: false  # It would come from another server.
  navigation_depth: 3
hooks: [.ci/site_hooks.py]
watch: [README.md, python/tessera]
not_in_nav: /source/
validation: {anchors: warn, omitted_files: warn, unrecognized_links: warn}
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            heading_level: 3
            inherited_members: true
            members_order: source
            filters: ["!^_", "^__getitem__$", "^__contains__$"]
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_root_heading: true
            show_source: false
            docstring_options: {warn_missing_types: false, warn_unknown_params: false}
nav:
  - index.md
  - gallery.md
  - thumbnails.md
  - install.md
  - upgrading.md
  - Python: [python.md, pyrender.md, mujoco.md, datasets.md, reference.md]
  - The command and C++: [command.md, library.md, worlds.md, sequences.md, mpi.md]
  - Topics: [light.md, paths.md, data.md, rays.md, occlusion.md, conventions.md, files.md, performance.md]
  - Internals: [architecture.md, stages.md, techniques.md]
