/** The variables through which a runtime tells a function where its resources are. */
export type ResourceVariable =
  | 'TAPELOFT_TABLE'
  | 'TAPELOFT_BUCKET'
  | 'TAPELOFT_JOBS_QUEUE'
  | 'TAPELOFT_DELIVERIES_QUEUE'
  | 'TAPELOFT_PARAMETERS'
  | 'TAPELOFT_SOCKET_URL'
  | 'TAPELOFT_SOCKET_ENDPOINT'
  | 'TAPELOFT_FRONT'
  | 'TAPELOFT_TASK';
