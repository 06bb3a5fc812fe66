apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: crosslam-redis
spec:
  serviceName: crosslam-redis
  replicas: 1
  selector:
    matchLabels: {app: crosslam, part: redis}
  template:
    metadata:
      labels: {app: crosslam, part: redis}
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        fsGroup: 999
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: redis
          image: redis:7.2-bookworm
          command: [redis-server]
          args: [--requirepass, $(REDISCLI_AUTH), --dir, /data, --appendonly, "yes", --appendfsync, always,
                 --save, "", --maxmemory, 4300mb, --maxmemory-policy, noeviction]
          env:
            - name: REDISCLI_AUTH
              valueFrom:
                secretKeyRef: {name: crosslam, key: redis-password}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
          ports:
            - {name: redis, containerPort: 6379}
          resources:
            requests: {cpu: 250m, memory: 5Gi}
            limits: {memory: 9Gi}
          livenessProbe:
            tcpSocket: {port: redis}
            initialDelaySeconds: 10
          # Redis answers LOADING, not PONG, until it has read its file.
          readinessProbe:
            exec: {command: [sh, -c, "redis-cli ping | grep -q PONG"]}
            periodSeconds: 2
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: crosslam-redis
spec:
  selector: {app: crosslam, part: redis}
  ports:
    - {name: redis, port: 6379, targetPort: redis}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: crosslam-redis
spec:
  podSelector:
    matchLabels: {app: crosslam, part: redis}
  ingress:
    - from:
        - podSelector:
            matchLabels: {app: crosslam, part: service}
        - podSelector:
            matchLabels: {app: crosslam, part: worker}
        - podSelector:
            matchLabels: {app: crosslam, part: large-worker}
