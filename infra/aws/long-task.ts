import { Duration } from 'aws-cdk-lib';
import { SecurityGroup, SubnetType, Vpc } from 'aws-cdk-lib/aws-ec2';
import type { DockerImageAsset } from 'aws-cdk-lib/aws-ecr-assets';
import { Cluster, ContainerImage, FargateTaskDefinition, LogDrivers } from 'aws-cdk-lib/aws-ecs';
import { PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import type { LogGroup } from 'aws-cdk-lib/aws-logs';
import { Construct } from 'constructs';
import type { TaskPlacement } from '../../shared/jobs/tasks.ts';
import { task } from '../topology.ts';
import { accept } from './accept.ts';
import type { Alerts } from './alerts.ts';
import { createLogs } from './logs.ts';

/** The Fargate task for work that outlasts a function. Nothing here costs money while no task runs. */
export class LongTask extends Construct {
  readonly role: Role;
  readonly placement: TaskPlacement;
  readonly #cluster: Cluster;
  readonly #logs: LogGroup;
  readonly #definition: FargateTaskDefinition;

  constructor(scope: Construct, alerts: Alerts) {
    super(scope, 'task');
    this.#logs = createLogs(this);
    alerts.countErrors(this.#logs, 'program');
    // Public subnets, because a NAT gateway is paid by the hour. The security group lets nothing in.
    const vpc = new Vpc(this, 'Vpc', {
      natGateways: 0,
      subnetConfiguration: [{ name: 'public', subnetType: SubnetType.PUBLIC }],
    });
    const group = new SecurityGroup(this, 'NothingIn', { vpc });
    this.#cluster = new Cluster(this, 'Cluster', { vpc, enableFargateCapacityProviders: true });
    this.role = new Role(this, 'Role', { assumedBy: new ServicePrincipal('ecs-tasks.amazonaws.com') });
    this.#definition = new FargateTaskDefinition(this, 'Definition', {
      cpu: task.cpu,
      memoryLimitMiB: task.memoryMb,
      ephemeralStorageGiB: task.diskGb,
      taskRole: this.role,
    });
    this.placement = {
      cluster: this.#cluster.clusterArn,
      taskDefinition: this.#definition.taskDefinitionArn,
      container: task.container,
      subnets: vpc.publicSubnets.map(({ subnetId }) => subnetId),
      securityGroups: [group.securityGroupId],
    };

    accept(vpc, 'VPC7', 'Nothing listens in this network, and tasks only fetch what a job names.');
    accept(
      this.#cluster,
      'ECS4',
      'Container Insights is paid by the metric, for a cluster that is nearly always empty.',
    );
    accept(this.#definition, 'ECS2', 'The environment holds names of resources and settings, and no secret.');
    accept(
      this.#definition,
      'IAM5',
      'ecr:GetAuthorizationToken, which pulling the image takes, has no resource to name.',
    );
  }

  run(image: DockerImageAsset, environment: Record<string, string>) {
    this.#definition.addContainer(task.container, {
      image: ContainerImage.fromDockerImageAsset(image),
      entryPoint: ['/var/lang/bin/node'],
      command: ['/var/task/task/index.mjs'],
      user: 'nobody',
      environment,
      stopTimeout: Duration.seconds(task.stopSeconds),
      logging: LogDrivers.awsLogs({ streamPrefix: 'task', logGroup: this.#logs }),
    });
  }

  allowStart(role: Role) {
    const conditions = { ArnEquals: { 'ecs:cluster': this.#cluster.clusterArn } };
    const roles = [this.role, this.#definition.obtainExecutionRole()].map(({ roleArn }) => roleArn);
    role.addToPolicy(
      new PolicyStatement({ actions: ['ecs:RunTask'], resources: [this.placement.taskDefinition], conditions }),
    );
    // A task takes over its definition's cost tags.
    role.addToPolicy(
      new PolicyStatement({
        actions: ['ecs:TagResource'],
        resources: [this.#cluster.arnForTasks('*')],
        conditions: { StringEquals: { 'ecs:CreateAction': 'RunTask' } },
      }),
    );
    role.addToPolicy(new PolicyStatement({ actions: ['iam:PassRole'], resources: roles }));
  }
}
