/** A row before and after one write, as the stream tells it. A new row has no `before`, a deleted one no `after`. */
export interface Change<Row> {
  before?: Row;
  after?: Row;
}
