// dynalite parses a write's condition anew each time, which takes as long as the rest of its checks together.
import { createRequire } from 'node:module';

interface Context {
  attrNames?: Record<string, string>;
  attrVals?: Record<string, object>;
  unusedAttrNames: Record<string, true>;
  unusedAttrVals: Record<string, true>;
  isKeyCondition?: boolean;
}

const parser: { parse(text: string, options: { context: Context }): unknown } = createRequire(import.meta.url)(
  'dynalite/db/conditionParser.js',
);

/** Those of `shared/table/table.ts`. No value can make one of them invalid. */
const plain = /^(attribute_not_exists\(pk\)|(attribute_not_exists\(pk\) OR )?#attribute = :value)$/;
const placeholder = { S: 'placeholder' };

export function parsePlainConditionsOnce() {
  const { parse } = parser;
  const trees = new Map<string, string>();

  parser.parse = (text, { context }) => {
    const [name, value] = [context.attrNames?.['#attribute'], context.attrVals?.[':value']];
    const compares = text.endsWith(':value');
    if (!plain.test(text) || context.isKeyCondition || (compares && !(name && value))) return parse(text, { context });

    const key = `${text} ${name}`;
    const tree =
      trees.get(key) ?? JSON.stringify(parse(text, { context: { ...context, attrVals: { ':value': placeholder } } }));
    trees.set(key, tree);
    if (compares) {
      delete context.unusedAttrNames['#attribute'];
      delete context.unusedAttrVals[':value'];
    }
    return JSON.parse(tree, (_, part) => (part?.S === placeholder.S ? value : part));
  };
}
