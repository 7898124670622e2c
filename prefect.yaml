# The deployments, for a Prefect server with a worker: see docs/nightly.md.
# The worker needs tariff-audit installed, and TARIFF_AUDIT_HOME in its environment.
name: tariff-audit

# Entrypoints are modules of the installed package, so there is no code to pull.
pull:
  - prefect.deployments.steps.set_working_directory:
      directory: .

deployments:
  - name: nightly
    entrypoint: flows.nightly.pipeline.refresh
    concurrency_limit: 1
    schedules:
      - cron: "30 2 * * *"
        timezone: Asia/Kolkata
        slug: nightly
    work_pool:
      name: tariff-audit

  - name: on-index-update
    entrypoint: flows.nightly.pipeline.recalculate
    concurrency_limit: 1
    triggers:
      - name: index-updated
        type: event
        expect:
          - tariff-audit.index.updated
        match:
          prefect.resource.id: tariff-audit.warehouse
        # Events within ten seconds start one run between them.
        within: 10
        schedule_after: 10
    work_pool:
      name: tariff-audit
