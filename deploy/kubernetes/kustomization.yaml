# kubectl apply -k deploy/kubernetes, after making the two secrets that
# docs/deployment.md describes.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: recyclerd

resources:
  - recyclerd.yaml
  - nats.yaml

configMapGenerator:
  - name: recyclerd
    envs: [recyclerd.env]
  - name: nats
    files: [nats.conf]

images:
  - name: recyclerd
    newName: registry.example.com/recyclerd
    newTag: dev
