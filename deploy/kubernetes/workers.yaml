# Scale at any time, and use pre-emptible nodes freely.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: faultline-worker
spec:
  replicas: 4
  selector:
    matchLabels: { app: faultline-worker }
  template:
    metadata:
      labels: { app: faultline-worker }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext: { runAsNonRoot: true, fsGroup: 1000 }
      containers:
        - name: worker
          image: faultline
          # Keep --threads equal to the CPU request, and the heaps within the memory limit.
          args: [worker, --coordinator, 'faultline-coordinator:7700', --threads, '4', --memory, 1GiB]
          env:
            - { name: FAULTLINE_TOKEN, valueFrom: { secretKeyRef: { name: faultline, key: token } } }
            - { name: NATS_TOKEN, valueFrom: { secretKeyRef: { name: faultline, key: nats-token } } }
            - { name: FAULTLINE_NATS, value: 'nats://$(NATS_TOKEN)@faultline-nats:4222' }
          resources:
            requests: { cpu: '4', memory: 2Gi }
            limits: { memory: 6Gi }
          volumeMounts:
            - { name: cache, mountPath: /cache }
      volumes:
        - { name: cache, emptyDir: {} }
