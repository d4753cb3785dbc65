apiVersion: v1
kind: Service
metadata:
  name: faultline-nats
spec:
  selector: { app: faultline-nats }
  ports:
    - { name: nats, port: 4222 }
---
# One server and no volume: the coordinator queues again whatever NATS loses.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: faultline-nats
spec:
  replicas: 1
  strategy: { type: Recreate }
  selector:
    matchLabels: { app: faultline-nats }
  template:
    metadata:
      labels: { app: faultline-nats }
    spec:
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true, runAsUser: 1000, fsGroup: 1000 }
      containers:
        - name: nats
          image: nats:2.10
          args: ['--jetstream', '--store_dir', '/data', '--auth', '$(NATS_TOKEN)']
          env:
            - { name: NATS_TOKEN, valueFrom: { secretKeyRef: { name: faultline, key: nats-token } } }
          ports:
            - { name: nats, containerPort: 4222 }
          readinessProbe: { tcpSocket: { port: 4222 }, periodSeconds: 2 }
          resources:
            requests: { cpu: 250m, memory: 256Mi }
          volumeMounts:
            - { name: data, mountPath: /data }
      volumes:
        - { name: data, emptyDir: {} }
