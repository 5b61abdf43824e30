# Neo4j with the job beside it. Put NEO4J_PASSWORD into .env, then: docker compose up
services:
  # Given a password that it cannot set, Neo4j's image may log it and restart for ever, or set another one.
  password-check:
    image: neo4j:5.26.30
    network_mode: none
    environment:
      PASSWORD: ${NEO4J_PASSWORD:?Set NEO4J_PASSWORD in .env}
    entrypoint:
      - sh
      - -c
      - |
        case "$$PASSWORD" in
          -* | @*) fault="starts with - or @" ;;
          */*) fault="holds a /" ;;
          ????????*) exit 0 ;;
          *) fault="has fewer than 8 characters" ;;
        esac
        echo "Neo4j's image cannot set a password that $$fault. Set another NEO4J_PASSWORD in .env." >&2
        exit 2

  neo4j:
    image: neo4j:5.26.30
    restart: unless-stopped
    # The image turns every NEO4J_* variable into a setting, so it must not get the job's variables.
    environment:
      NEO4J_AUTH: neo4j/${NEO4J_PASSWORD:?Set NEO4J_PASSWORD in .env}
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
    ports:
      - 127.0.0.1:7474:7474
      - 127.0.0.1:7687:7687
    volumes:
      - data:/data
    healthcheck:
      test:
        - CMD-SHELL
        - NEO4J_PASSWORD="$${NEO4J_AUTH#neo4j/}" cypher-shell --username neo4j "RETURN 1"
      interval: 15s
      timeout: 15s
      retries: 5
      start_period: 60s
    depends_on:
      password-check:
        condition: service_completed_successfully

  job:
    build: .
    restart: unless-stopped
    command: [run, --schedule, "${VCC_SCHEDULE:-30 2 * * *}"]
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_PASSWORD: ${NEO4J_PASSWORD:?Set NEO4J_PASSWORD in .env}
      VCC_LABELS: ${VCC_LABELS:-}
      VCC_TYPES: ${VCC_TYPES:-}
      VCC_TIMEZONE: ${VCC_TIMEZONE:-UTC}
    stop_grace_period: 60s
    depends_on:
      neo4j:
        condition: service_healthy

volumes:
  data:
