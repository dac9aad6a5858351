/** The variables that a template sets for a function or the task. */
export function environmentIn({ Resources }, program) {
  const idStart = program === 'task' ? 'taskDefinition' : `${program}Function`;
  const [, { Properties }] = Object.entries(Resources).find(
    ([id, { Type }]) => id.startsWith(idStart) && /::(Function|TaskDefinition)$/.test(Type),
  );
  if (program !== 'task') return Properties.Environment.Variables;
  return Object.fromEntries(Properties.ContainerDefinitions[0].Environment.map(({ Name, Value }) => [Name, Value]));
}
