# kubectl create secret generic faultline \
#   --from-literal=token=$(openssl rand -hex 24) --from-literal=nats-token=t$(openssl rand -hex 24)
# kubectl apply -k deploy/kubernetes
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [nats.yaml, coordinator.yaml, workers.yaml]
images:
  # Set newName to wherever you pushed the image of deploy/Dockerfile.
  - { name: faultline, newName: faultline, newTag: 0.2.0 }
