# Sends plate and solid models to the nodes labelled crosslam/size=large, and leaves the rest to the usual workers.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources: [worker.yaml]
patches:
  - target: {kind: Deployment, name: crosslam-worker}
    patch: |
      - op: add
        path: /spec/template/spec/containers/0/env/-
        value: {name: CROSSLAM_QUEUES, value: general}
  - target: {kind: HorizontalPodAutoscaler, name: crosslam-worker}
    patch: |
      - op: replace
        path: /spec/metrics/0/external/metric/selector/matchExpressions/0/values
        value: [general]
