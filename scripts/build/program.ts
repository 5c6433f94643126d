import { Project, ts } from "ts-morph";

/** The modules of the package, with their types. */
export interface Program {
  checker: ts.TypeChecker;
  modules: ts.SourceFile[];
}

export function loadProgram(paths: string[]): Program {
  const project = new Project({
    tsConfigFilePath: "tsconfig.json",
    skipAddingFilesFromTsConfig: true,
  });
  const files = paths.map((path) => project.addSourceFileAtPath(path));
  return {
    checker: project.getTypeChecker().compilerObject,
    modules: files.map((file) => file.compilerNode),
  };
}

export function resolveAlias({ checker }: Program, symbol: ts.Symbol): ts.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}
