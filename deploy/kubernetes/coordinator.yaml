apiVersion: v1
kind: Service
metadata:
  name: faultline-coordinator
spec:
  selector: { app: faultline-coordinator }
  ports:
    - { name: grpc, port: 7700 }
    - { name: metrics, port: 7701 }
---
# Exactly one: its volume holds every campaign.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: faultline-coordinator
spec:
  serviceName: faultline-coordinator
  replicas: 1
  selector:
    matchLabels: { app: faultline-coordinator }
  template:
    metadata:
      labels: { app: faultline-coordinator }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext: { runAsNonRoot: true, fsGroup: 1000 }
      containers:
        - name: coordinator
          image: faultline
          args: [coordinator, --listen, '0.0.0.0:7700', --metrics, '0.0.0.0:7701']
          env:
            - { name: FAULTLINE_TOKEN, valueFrom: { secretKeyRef: { name: faultline, key: token } } }
            - { name: NATS_TOKEN, valueFrom: { secretKeyRef: { name: faultline, key: nats-token } } }
            - { name: FAULTLINE_NATS, value: 'nats://$(NATS_TOKEN)@faultline-nats:4222' }
          ports:
            - { name: grpc, containerPort: 7700 }
            - { name: metrics, containerPort: 7701 }
          # A large store is checked and replayed before the port opens.
          startupProbe: { grpc: { port: 7700 }, periodSeconds: 2, failureThreshold: 300 }
          livenessProbe: { grpc: { port: 7700 }, timeoutSeconds: 10, failureThreshold: 12 }
          resources:
            requests: { cpu: '1', memory: 1Gi }
          volumeMounts:
            - { name: data, mountPath: /data }
  volumeClaimTemplates:
    - metadata: { name: data }
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 20Gi }
