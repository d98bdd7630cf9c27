// For the grammar's test. Prints each file's tokens, as VS Code's own tokenizer finds them.
"use strict";

const { readFileSync } = require("node:fs");
const oniguruma = require("vscode-oniguruma");
const { INITIAL, Registry } = require("vscode-textmate");

async function main(files) {
  await oniguruma.loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const loadGrammar = async () => require("./star.tmLanguage.json");
  const grammar = await new Registry({ onigLib: oniguruma, loadGrammar }).loadGrammar("source.star");
  const tokensOf = (file) => {
    let state = INITIAL;
    return readFileSync(file, "utf8")
      .split("\n")
      .flatMap((line) => {
        const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
        state = ruleStack;
        return tokens.map((token) => [token.scopes[1] ?? "", line.slice(token.startIndex, token.endIndex)]);
      });
  };
  console.log(JSON.stringify(files.map(tokensOf)));
}

main(process.argv.slice(2));
