# A scratch folder and throwaway servers, for a bash script to source. All are gone when it ends.

# Not under TMPDIR: PostgreSQL's user has to reach it, and the path of its socket has to be short.
scratch=$(mktemp -d /tmp/rafveita-ci.XXXXXX)
chmod 755 "$scratch"
export RAFVEITA_HOME=$scratch/home
cluster=$scratch/postgresql
redis_pid=

free_port() {
    .venv/bin/python -c 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])'
}

# PostgreSQL refuses to run as root.
postgresql() {
    if [ "$(id -u)" = 0 ]; then (cd / && runuser -u postgres -- "$postgresql_bin/$1" "${@:2}")
    else "$postgresql_bin/$1" "${@:2}"; fi
}

# Its arguments are further options for the server.
start_postgresql() {
    local initdb port
    initdb=$(command -v initdb || printf '%s\n' /usr/lib/postgresql/*/bin/initdb | sort -V | tail -1)
    postgresql_bin=$(dirname "$initdb")
    port=$(free_port)
    mkdir "$cluster"
    [ "$(id -u)" != 0 ] || chown postgres "$cluster"
    postgresql initdb -D "$cluster" -U rafveita --auth=trust --encoding=UTF8 --locale=C.UTF-8 --no-sync >/dev/null
    postgresql pg_ctl start --silent --wait -D "$cluster" -l "$cluster/log" \
        -o "-h 127.0.0.1 -p $port -k $cluster $*"
    export DATABASE_URL=postgres://rafveita@127.0.0.1:$port/postgres
}

start_redis() {
    local port
    port=$(free_port)
    redis-server --bind 127.0.0.1 --port "$port" --save "" --dir "$scratch" >"$scratch/redis.log" &
    redis_pid=$!
    for _ in {1..100}; do
        if redis-cli -p "$port" ping >/dev/null 2>&1; then
            export REDIS_URL=redis://127.0.0.1:$port/0
            return
        fi
        sleep 0.1
    done
    cat "$scratch/redis.log" >&2
    return 1
}

clean_up() {
    [ -z "$redis_pid" ] || kill "$redis_pid" || true
    [ ! -f "$cluster/postmaster.pid" ] || postgresql pg_ctl stop --silent -D "$cluster" -m immediate || true
    rm -rf "$scratch"
}
trap clean_up EXIT
