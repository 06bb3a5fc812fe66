apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [redis.yaml, service.yaml, worker.yaml, gateway.yaml]
# For workers of two sizes:
# components: [large-machines]
# Name the image that you built from deploy/Dockerfile and pushed.
images:
  - {name: crosslam, newName: registry.example.com/crosslam, newTag: 0.1.0}
