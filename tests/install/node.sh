#!/bin/sh
# The Node package, from a tarball and a git URL.
# shellcheck source=tests/install/support.sh
. tests/install/support.sh

export npm_config_cache="$PWD/cache" npm_config_offline=true npm_config_loglevel=error

# Node finds the driver here from the projects below, and npm leaves it alone.
ln -s "$NODE_DRIVER/node_modules" node_modules

# usage: npm_install PROJECT ARGUMENT...
npm_install() (
    mkdir "$1" && cp tests/install/query.mjs "$1" && cd "$1" && shift &&
        echo '{}' >package.json && npm install --no-audit "$@"
)

prints "package.json has the library's version" "$version" \
    node -p 'require("./source/package.json").version'

step npm pack ./source
tarball=$PWD/sqlite-sketch-$version.tgz
step npm_install tarball "$tarball"
cat >logging-cc <<END
#!/bin/sh
echo "\$*" >>"$PWD/compiled"
exec ${CC:-cc} "\$@"
END
chmod +x logging-cc
(export CC="$PWD/logging-cc" && step npm_install git "git+file://$PWD/source") || exit 1
prints 'a git URL is compiled once' 1 grep -c ' ext/sketch\.c$' compiled
for origin in tarball git; do
    main_job "Node, from the $origin" node $origin/query.mjs
done

example install.md js >tarball/example.js
prints 'the example' 2 node tarball/example.js
cp tests/install/readme.mjs tarball
runs_readme Node node tarball/readme.mjs

library=$(node -p 'require("./tarball/node_modules/sqlite-sketch").loadablePath()')
main_job 'loadablePath()' "$SQLITE3" -init /dev/null -cmd ".load '$library'"

cat >tarball/typed.mts <<'END'
import { load, loadablePath } from "sqlite-sketch";

load({ loadExtension: (path: string) => path === loadablePath() });
// @ts-expect-error: a path is no database
load("a.db");
END
succeeds 'the types are installed' \
    node_modules/.bin/tsc --noEmit --strict --module node16 --lib es2022 tarball/typed.mts

# These run no script of a package, and npm 12 needs a newer Node.
new_project() {
    mkdir "$1" && cp tests/install/query.mjs "$1" && echo '{}' >"$1/package.json"
}

npm_12() (
    new_project "$1" && cd "$1" && shift &&
        PATH=$(dirname "$CURRENT_NODE"):$PATH "$INSTALLERS/node/node_modules/.bin/npm" install --no-audit "$@"
)

pnpm_add() (
    new_project "$1" && cd "$1" && shift &&
        "$INSTALLERS/node/node_modules/.bin/pnpm" add --store-dir ../store "$@"
)

# With no compiler, only a library that is in the tarball can work.
export CFLAGS=--no-compiler
step npm_install blocked --ignore-scripts "$tarball"
step npm_12 twelve "$tarball"
step pnpm_add pnpm "$tarball"
export CFLAGS=-O0
for project in blocked twelve pnpm; do
    main_job "Node, from the tarball, in $project" node $project/query.mjs
done

step npm_12 twelve_git --allow-git=all "git+file://$PWD/source"
main_job 'Node, from a git URL on npm 12' node twelve_git/query.mjs

step pnpm_add pnpm_git --ignore-scripts "git+file://$PWD/source"
fails_with 'a library that is missing' 'To build it, run: node' node pnpm_git/query.mjs :memory: 'SELECT 1'
step sh -c "$(printf '%s\n' "$output" | sed -n 's/^Error: .*To build it, run: //p')"
main_job 'Node, after that cure' node pnpm_git/query.mjs

finish
