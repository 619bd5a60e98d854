/** CloudFormation holds 500 resources in a stack, and a deployment of the first release may have used them all. */
import { CfnResource, Fn, NestedStack, Stack } from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import { GnssmetError } from '../core/base/errors.ts';
import { type FunctionName, type Trigger } from '../functions/topology/topology.ts';

const MOST_RESOURCES = 500;
const ADDITIONS_ID = 'Additions';

/** Deployed stacks hold these at their top. To move one would replace its queue, and lose its messages. */
const TOP_STAGES: ReadonlySet<FunctionName> = new Set([
  'aggregate',
  'campaign',
  'collate',
  'coordinates',
  'deliver',
  'fetch',
  'ingest',
  'intake',
  'network',
  'register',
  'reprocess',
  'schedule',
  'site',
  'solve',
  'validate',
  'watch',
] as const);

class Additions extends NestedStack {
  /** Chosen by CloudFormation. The CDK would ask the account, which a dry run must not. */
  override get availabilityZones(): string[] {
    return [0, 1].map((index) => Fn.select(index, Fn.getAzs()));
  }
}

/** The nested stack for all that the first release did not have. It is made on first use, and costs one resource. */
export function additionsTo(pipeline: Construct): Construct {
  return (
    pipeline.node.tryFindChild(ADDITIONS_ID) ??
    new Additions(pipeline, ADDITIONS_ID, { description: 'gnssmet: optional stages' })
  );
}

export function stageScope(pipeline: Construct, name: FunctionName): Construct {
  return TOP_STAGES.has(name) ? pipeline : additionsTo(pipeline);
}

/** A queue that a bucket notifies stays beside the bucket: the nested stack needs the buckets to exist first. */
export function queueScope(pipeline: Construct, name: FunctionName, triggers: readonly Trigger[]): Construct {
  return triggers.some(({ queue }) => queue === name) ? pipeline : stageScope(pipeline, name);
}

/** Counts at synthesis, when the CDK has added its own resources. Its own error would not say what to change. */
export function refuseOverflow(pipeline: Construct, providerCount: number): void {
  const stack = Stack.of(pipeline);
  pipeline.node.addValidation({
    validate(): string[] {
      const count = stack.node.findAll().filter((one) => CfnResource.isCfnResource(one) && one.stack === stack).length;
      if (count <= MOST_RESOURCES) return [];
      throw new GnssmetError(
        `the stack ${stack.node.path} would have ${count} resources, ${count - MOST_RESOURCES} more than CloudFormation allows. ` +
          `Each of its ${providerCount} providers takes 3, or 2 if it has "principals". ` +
          'Give some of them principals, or move some to a second deployment',
      );
    },
  });
}
