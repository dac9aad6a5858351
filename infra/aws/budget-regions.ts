/** Where CloudFormation knows `AWS::Budgets::Budget`, by cfn-lint's schemas of June 2026. */
const regions = [
  ...['us-east-1', 'us-east-2', 'us-west-1', 'us-west-2', 'ca-central-1', 'sa-east-1'],
  ...['eu-central-1', 'eu-west-1', 'eu-west-2', 'eu-west-3'],
  ...['ap-northeast-1', 'ap-northeast-2', 'ap-south-1', 'ap-southeast-1', 'ap-southeast-2'],
];

/** Elsewhere it refuses the whole template, even if the budget is under a condition. */
export const takesBudget = (region: string) => regions.includes(region);
