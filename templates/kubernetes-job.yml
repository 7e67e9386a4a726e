# Four pods share the properties. The image holds your project with its packages installed, and
# the volume must allow ReadWriteMany. Give each run a new SEED.
apiVersion: batch/v1
kind: Job
metadata:
  name: proptest-shards
spec:
  completionMode: Indexed
  completions: 4
  parallelism: 4
  # A shard that finds a failure is not retried, and does not stop the others.
  backoffLimitPerIndex: 0
  template:
    spec:
      restartPolicy: Never
      containers:
        - name: proptest
          image: your-project
          env:
            - name: SEED
              value: "1234"
          command:
            - sh
            - -c
            # With --no, npx never downloads a package of that name. Without the ".", it would take the flags as its own.
            - npx --no proptest . --seed "$SEED" --shard "$(expr $JOB_COMPLETION_INDEX + 1)/4" --reporter "json=reports/shard-$JOB_COMPLETION_INDEX.json"
          workingDir: /app
          volumeMounts:
            - name: reports
              mountPath: /app/reports
      volumes:
        - name: reports
          persistentVolumeClaim:
            claimName: proptest-reports
---
# Start this when the shards have ended:
#   kubectl patch job proptest-merge -p '{"spec":{"suspend":false}}'
apiVersion: batch/v1
kind: Job
metadata:
  name: proptest-merge
spec:
  suspend: true
  backoffLimit: 0
  template:
    spec:
      restartPolicy: Never
      containers:
        - name: proptest
          image: your-project
          command:
            - sh
            - -c
            - npx --no proptest merge reports/*.json
          workingDir: /app
          volumeMounts:
            - name: reports
              mountPath: /app/reports
      volumes:
        - name: reports
          persistentVolumeClaim:
            claimName: proptest-reports
