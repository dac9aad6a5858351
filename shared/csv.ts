import { type Options, parse } from 'csv-parse/sync';
import { invalid } from './faults.ts';

/** The library makes an error, with its stack, for each row whose cells are not as many as the first's. */
const maxRows = 20_000;

const lenient = { relax_column_count: true, relax_quotes: true, skip_records_with_error: true, skip_empty_lines: true };

/** The rows of a table as a spreadsheet or a person has left it. */
export function readCsv(text: string, options: Pick<Options, 'delimiter' | 'to'>): string[][] {
  const rows = parse(text, { ...lenient, to: maxRows + 1, ...options });
  if (rows.length > maxRows) throw invalid('content', `it has more than ${maxRows} rows. Split it`);
  return rows;
}
