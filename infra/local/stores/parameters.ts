import { z } from 'zod';
import { awsError, type JsonService, jsonAnswer } from '../http.ts';
import { readJson, writeJson } from '../installation.ts';

const Stored = z.object({ v: z.literal(1), values: z.record(z.string(), z.string()) });
const Input = z.object({ Name: z.string(), Value: z.string().optional() });

/** The parameter store, as one file that only its owner can read. */
export async function openParameterStore(path: string) {
  const values = new Map(Object.entries((await readJson(path, Stored))?.values ?? {}));
  const save = () => writeJson(path, { v: 1, values: Object.fromEntries(values) });

  const serve: JsonService = async (operation, body) => {
    const { Name, Value } = Input.parse(JSON.parse(body.toString()));
    if (operation === 'GetParameter') {
      if (!values.has(Name)) return awsError('ParameterNotFound', Name);
      return jsonAnswer(200, { Parameter: { Name, Type: 'SecureString', Value: values.get(Name) } });
    }
    if (operation !== 'PutParameter' || !Value) return awsError('UnknownOperationException', operation);
    if (values.has(Name)) return awsError('ParameterAlreadyExists', Name);
    values.set(Name, Value);
    await save();
    return jsonAnswer(200, { Version: 1 });
  };

  return {
    serve,
    get: (name: string) => values.get(name),
    async remove(name: string) {
      if (values.delete(name)) await save();
    },
  };
}
