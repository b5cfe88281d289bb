# A tag publishes the guide's version as a release. A push to the default branch publishes a preview.
# The site, with all its releases, is kept in the branch gh-pages.
name: Publish the guide

on:
  push:
    branches: ['**', '!gh-pages']
    tags: ['**']
  workflow_dispatch:

permissions:
  contents: write
  pages: write

jobs:
  publish:
    if: github.ref_type == 'tag' || github.ref_name == github.event.repository.default_branch
    runs-on: ubuntu-latest
    concurrency:
      group: pages
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      # The defaults of IGLOO_CACHE, which has the compiled FSH, and of IGLOO_PACKAGE_CACHE.
      - uses: actions/cache@v6
        with:
          path: |
            ~/.cache/igloo
            ~/.fhir/packages
          key: igloo-${{ github.sha }}
          restore-keys: igloo-
      - run: npm install --allow-git=root

      - name: Check out the site
        run: |
          git init --quiet --initial-branch gh-pages "$RUNNER_TEMP/site"
          if git fetch --depth 1 origin gh-pages:gh-pages; then
            git -C "$RUNNER_TEMP/site" pull --quiet --depth 1 "file://$PWD" gh-pages
          fi

      - name: Ask for the site's path
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          url=$(gh api "repos/$GITHUB_REPOSITORY/pages" --jq .html_url) || url="https://$GITHUB_REPOSITORY/"
          echo "BASE_PATH=/$(echo "$url" | cut -d / -f 4-)" >> "$GITHUB_ENV"

      - name: Add the release
        if: github.ref_type == 'tag'
        run: npx --no-install igloo release --site "$RUNNER_TEMP/site" --base "$BASE_PATH" --strict

      - name: Add the preview
        if: github.ref_type != 'tag'
        run: npx --no-install igloo release --site "$RUNNER_TEMP/site" --base "$BASE_PATH" --strict --preview

      - name: Push the site
        run: |
          site() { git -C "$RUNNER_TEMP/site" "$@"; }
          site config user.name 'github-actions[bot]'
          site config user.email '41898282+github-actions[bot]@users.noreply.github.com'
          site add --all --force
          site commit --quiet --allow-empty --message "Publish $GITHUB_REF_NAME at $GITHUB_SHA"
          git fetch --quiet "$RUNNER_TEMP/site" gh-pages:gh-pages
          git push origin gh-pages

      # A workflow's own push may not start Pages. actions/deploy-pages would not do, because it deploys a commit only
      # once, and a tag's commit has usually been deployed as a preview.
      - name: Deploy
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          gh api --method POST "repos/$GITHUB_REPOSITORY/pages/builds" --silent ||
            echo "::warning::In Settings → Pages, choose 'Deploy from a branch' and the branch gh-pages."
